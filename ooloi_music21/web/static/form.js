// The panel of choices: filling it in for a score, and reading it as a query.

import { $, count, make } from "./elements.js";

export const DISTANCES = ["to_key", "by", "to_range"];
const instrumentIds = new Map(); // by name

export function offerInstruments(ids) {
  for (const [name, id] of Object.entries(ids)) {
    instrumentIds.set(name, id);
    // The label lets "Bb" find a name that has "B♭".
    $("instruments").append(make("option", { value: name, label: id }));
  }
}

let described; // what is known of the open score

export function describe(info, name) {
  described = info;
  for (const part of info.parts) part.name = part.name.replace(/^P(\d+)$/, "Part $1");
  $("title").textContent = info.title || name;
  $("part-facts").replaceChildren(...info.parts.map(partFacts));
  $("movement-row").hidden = info.movements.length < 2;
  $("movement").replaceChildren(new Option("All", ""), ...info.movements.map(movementOption));
  $("players").replaceChildren(...info.parts.map(instrumentRow));
  $("heard").replaceChildren(...info.parts.map(partTick));
  $("heard").hidden = info.parts.length < 2;
  $("tick-all").hidden = info.parts.length < 4;
}

// Show the words and controls that depend on other choices.
export function refresh() {
  const info = described;
  const movement = info.movements[$("movement").value - 1];
  const seconds = Math.round(info.seconds);
  const length = `about ${Math.floor(seconds / 60)}:${String(seconds % 60).padStart(2, "0")}`;
  const music = movement
    ? [movement.keys[0]?.key, movement.metres[0]?.metre, count(movement.measures, "bar")]
    : [info.key, info.metre, count(info.measures, "bar"), length];
  const pitch = info.concert_pitch ? "concert pitch" : "written pitch";
  $("facts").textContent = [info.subtitle, info.composer, ...music, pitch].filter(Boolean).join(" · ");
  const forPlayers = chosenChanges().some(([name]) => ["instrument", "octave"].includes(name));
  $("pitch").options[0].text = forPlayers ? "Written, in all parts" : "As in the file";
  $("cues-row").hidden = !$("result").value.startsWith("parts");
  $("as-heard").hidden = !["midi", "wav"].includes($("result").value);
}

export function tickAllOrNone() {
  const ticks = [...$("heard").querySelectorAll("input")];
  const wanted = !ticks.every(({ checked }) => checked);
  for (const tick of ticks) tick.checked = wanted;
}

function partFacts(part) {
  const beyond = part.out_of_range.length ? `; ${count(part.out_of_range.length, "note")} out` : "";
  const cells = [part.name, part.transposition ?? "as written", (part.range ?? []).join(" to ") + beyond];
  return make("tr", {}, ...cells.map((text) => make("td", {}, text)));
}

function movementOption({ number, title, keys }) {
  return new Option([title ?? number, keys[0]?.key].filter(Boolean).join(", "), number);
}

function instrumentRow({ number, name }) {
  const input = make("input", { id: `player-${number}`, type: "search", placeholder: "write it for…" });
  input.setAttribute("list", "instruments");
  input.ariaLabel = `Instrument for ${name}`;
  return make("p", { className: "row" }, make("label", { htmlFor: input.id }, name), input);
}

function partTick({ number, name }) {
  return make("label", {}, make("input", { type: "checkbox", checked: true, value: number }), ` ${name}`);
}

export function undoChanges() {
  for (const id of [...DISTANCES, "octave", "pitch"]) $(id).value = "";
  for (const input of $("players").querySelectorAll("input")) input.value = "";
}

const given = (...ids) => ids.map((id) => [id, $(id).value.trim()]).filter(([, value]) => value);

export const chosenMovement = () => given("movement");

export function chosenChanges() {
  const inputs = [...$("players").querySelectorAll("input")];
  const players = inputs.flatMap(({ value }, index) => {
    const instrument = instrumentIds.get(value) ?? value.trim();
    return instrument ? [["instrument", inputs.length > 1 ? `${index + 1}=${instrument}` : instrument]] : [];
  });
  return [...given(...DISTANCES, "octave", "pitch"), ...players];
}

export const hearsNothing = () => !$("heard").querySelector("input:checked");

export function chosenListening() {
  const ticked = [...$("heard").querySelectorAll("input:checked")];
  const parts = ticked.length < $("heard").children.length ? ticked.map(({ value }) => ["part", value]) : [];
  return [...parts, ...($("tempo").value === "100" ? [] : [["tempo", `${$("tempo").value}%`]])];
}

export const chosenResult = () => [...given("result"), ...($("cues").checked ? [["cues", "yes"]] : [])];
