// The page: opening a score, and doing what each control asks.

import { $, make } from "./elements.js";
import * as form from "./form.js";
import { Latest, request } from "./server.js";
import { View, forPage } from "./view.js";

const TYPING_PAUSE = 700; // milliseconds after which half-typed words are tried
const before = new View($("before"));
const after = new View($("after"));
const [opening, listening, saving, wording] = [1, 2, 3, 4].map(() => new Latest());
let setup = { most_megabytes: Infinity };
let score = null; // the open file's content
let about = []; // what every query says of it
let shown = {}; // the queries that the two views and the player have
let typing;

const queryOf = (...choices) => new URLSearchParams([...about, ...form.chosenMovement(), ...choices.flat()]);

async function open(name, content) {
  const signal = opening.start();
  $("open-error").textContent = "";
  $("open-status").textContent = `Reading ${name}…`;
  try {
    const file = await content;
    if (file.size > setup.most_megabytes * 1e6) {
      throw new Error(`${name}: it is past the page's limit of ${setup.most_megabytes} MB. Save it as compressed MusicXML (.mxl), or use the command.`);
    }
    // A copy, so that the file may be edited or moved while it is open here.
    const copy = new Blob([await file.arrayBuffer()]);
    const info = await (await request("info", { score: copy, query: { name }, signal })).json();
    if (signal.aborted) return;
    [score, about, shown] = [copy, [["name", name], ...(info.is_midi ? [["midi", "yes"]] : [])], {}];
    form.describe(info, name);
    form.undoChanges();
    before.clear();
    $("welcome").hidden = true;
    $("choices").hidden = $("views").hidden = false;
    $("title").focus();
    update();
  } catch (error) {
    if (signal.aborted) return;
    $("open-error").textContent = error.message;
  }
  $("open-status").textContent = "";
}

function openExample(name) {
  open(name, request(`examples/${name}`).then((response) => response.blob()));
}

// Bring everything into line with the controls. What has not changed is left alone.
function update() {
  clearTimeout(typing);
  const changes = form.chosenChanges();
  const wanted = { before: queryOf(), after: queryOf(changes), sound: queryOf(changes, form.chosenListening()) };
  const differs = (name) => `${wanted[name]}` !== `${shown[name]}`;
  if (differs("after") && changes.length) after.show(score, wanted.after);
  else if (differs("after")) after.clear("Choose a key, an interval, a voice or an instrument, and the result shows here.");
  if (differs("before")) before.show(score, wanted.before);
  if (differs("sound")) stopSaving();
  if (differs("sound") || form.hearsNothing()) stopListening();
  shown = wanted;
  $("views").classList.toggle("changed", changes.length > 0);
  $("views").classList.toggle("large", $("large").checked);
  form.refresh();
  showCommands();
}

async function showCommands() {
  const signal = wording.start();
  const query = queryOf(form.chosenChanges(), form.chosenListening(), form.chosenResult());
  const reply = await request("commands", { query, signal }).then((each) => each.json()).catch(() => null);
  if (!signal.aborted) $("commands").textContent = reply?.commands.join("\n\n") ?? "";
}

// Have the server make a file, with a line in `status` while it does. Return null if there is none.
async function fetchFile(job, status, result, onCancel) {
  const signal = job.start();
  const cancel = make("button", { type: "button", className: "plain", onclick: onCancel }, "Cancel");
  status.replaceChildren(make("p", {}, "Working… ", cancel));
  try {
    const query = queryOf(form.chosenChanges(), form.chosenListening(), result);
    if (form.hearsNothing() && ["midi", "wav"].includes(query.get("result"))) {
      throw new Error("Tick at least one part under Listen.");
    }
    const response = await request("file", { score, query, signal });
    const blob = await response.blob();
    if (signal.aborted) return null;
    const warnings = JSON.parse(decodeURIComponent(response.headers.get("X-Warnings")));
    const news = warnings.filter((text) => !before.said.has(text) && !after.said.has(text));
    status.replaceChildren(...news.map((text) => make("p", { className: "warning" }, forPage(text, query.get("name")))));
    return { blob, name: decodeURIComponent(response.headers.get("Content-Disposition").split("''")[1]) };
  } catch (error) {
    if (!signal.aborted) status.replaceChildren(make("p", { className: "error" }, error.message));
    return null;
  }
}

function stopListening() {
  listening.stop();
  URL.revokeObjectURL($("audio").src);
  $("audio").removeAttribute("src");
  $("audio").load();
  $("audio").hidden = true;
  $("play").hidden = false;
  $("listen-status").replaceChildren(...(setup.no_audio ? [make("p", { className: "warning" }, setup.no_audio)] : []));
}

async function listen() {
  update();
  const file = await fetchFile(listening, $("listen-status"), [["result", "wav"]], stopListening);
  if (!file) return;
  const hadFocus = document.activeElement === $("play");
  $("audio").src = URL.createObjectURL(new Blob([file.blob], { type: "audio/wav" }));
  $("audio").hidden = false;
  $("play").hidden = true;
  if (hadFocus) $("audio").focus();
  $("audio").play().catch(() => {}); // a browser may wait for the player's own button
}

function stopSaving() {
  saving.stop();
  $("download-status").replaceChildren();
}

async function download() {
  update();
  const file = await fetchFile(saving, $("download-status"), form.chosenResult(), stopSaving);
  if (!file) return;
  const link = make("a", { href: URL.createObjectURL(file.blob), download: file.name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  $("download-status").prepend(make("p", {}, `Downloaded ${file.name}`));
}

function onInput({ target }) {
  if (form.DISTANCES.includes(target.id) && target.value) {
    for (const id of form.DISTANCES) if (id !== target.id) $(id).value = "";
  }
  $("tempo-shown").textContent = $("tempo").ariaValueText = `${$("tempo").value}%`;
  if (!target.list) return;
  clearTimeout(typing);
  if (!target.value || [...target.list.options].some(({ value }) => value === target.value)) update();
  else typing = setTimeout(update, TYPING_PAUSE);
}

function openFile(file) {
  if (file) open(file.name, file);
}

$("choices").addEventListener("input", onInput);
$("choices").addEventListener("change", update);
$("choices").addEventListener("submit", (event) => event.preventDefault());
$("reset").addEventListener("click", () => {
  form.undoChanges();
  update();
});
$("tick-all").addEventListener("click", () => {
  form.tickAllOrNone();
  update();
});
$("play").addEventListener("click", listen);
$("download").addEventListener("click", download);
$("file").addEventListener("change", ({ target }) => {
  openFile(target.files[0]);
  target.value = ""; // so that the same file can be opened again
});
addEventListener("dragover", (event) => {
  event.preventDefault();
  document.body.classList.add("dropping");
});
addEventListener("dragleave", () => document.body.classList.remove("dropping"));
addEventListener("drop", (event) => {
  event.preventDefault();
  document.body.classList.remove("dropping");
  openFile(event.dataTransfer.files[0]);
});

try {
  setup = await (await request("setup")).json();
  form.offerInstruments(setup.instruments);
  $("limit").textContent = setup.most_megabytes;
  $("play").disabled = Boolean(setup.no_audio);
  for (const name of setup.examples) {
    const label = name.replace(/\..*/, "").replaceAll("-", " ");
    $("examples").append(make("button", { type: "button", className: "plain", onclick: () => openExample(name) }, label));
  }
} catch (error) {
  $("open-error").textContent = error.message;
}
