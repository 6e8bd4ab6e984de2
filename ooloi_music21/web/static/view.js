// One column of pages, with its progress and its warnings.

import { $, count, make } from "./elements.js";
import { Latest, lines, request } from "./server.js";

// Shorten a command's message for someone who has one file open and no terminal.
export function forPage(message, name) {
  const text = message.startsWith(name) ? message.slice(name.length).replace(/^[,:] /, "") : message;
  const plain = text
    .replace(" The check command lists them.", "")
    .replace(/; 'ooloi-music21 instruments'.*/, ".")
    .replace(/ (If that is wrong, use|Add) --instrument.*/, "")
    .replace(/ If it is written for .*, add --instrument.*/, "")
    .replace(/, add --instrument.*/, ", choose an instrument for it.")
    .replaceAll("--octave", "Octave");
  return plain[0].toUpperCase() + plain.slice(1);
}

export class View {
  said = new Set(); // the warnings on show, as the server worded them
  #job = new Latest();
  #again = null; // starts a cancelled job afresh
  #pages = []; // each with its element and its measures' boxes
  #warnings = [];

  constructor(section) {
    section.append($("view").content.cloneNode(true));
    this.section = section;
    this.sheets = section.querySelector(".pages");
    this.messages = section.querySelector(".messages");
    this.error = section.querySelector(".error");
    this.state = section.querySelector(".state");
    this.progress = section.querySelector("progress");
    this.button = section.querySelector(".progress button");
    this.button.addEventListener("click", () => (this.#again ? this.#again() : this.#cancel()));
    this.clear();
  }

  // Show no pages, only a hint.
  clear(hint) {
    this.#job.stop();
    this.#removePages();
    this.#reset();
    this.#settle("");
    if (hint) this.sheets.append(make("p", { className: "empty" }, hint));
  }

  // Draw a score. The old pages stay, faded, until the first new one is there.
  async show(score, query) {
    const signal = this.#job.start();
    this.restart = () => this.show(score, query);
    this.#reset();
    this.sheets.classList.add("stale");
    this.#settle("Working…", "Cancel");
    this.progress.removeAttribute("value");
    try {
      for await (const line of lines(await request("pages", { score, query, signal }))) {
        if (signal.aborted) return;
        if (line.kind === "error") throw new Error(line.error);
        if (line.kind === "done") return this.#settle(count(this.#pages.length, "page"));
        if (line.kind === "score") this.#describe(line);
        if (line.kind === "warning") this.#warn(line, query.get("name"));
        if (line.kind === "page") this.#addPage(line);
      }
      throw new Error("The program stopped before the last page.");
    } catch (error) {
      if (signal.aborted) return;
      this.#removeStale();
      this.#settle("");
      this.error.textContent = forPage(error.message, query.get("name"));
    }
  }

  #reset() {
    this.#warnings = [];
    this.said.clear();
    this.messages.replaceChildren();
    this.error.textContent = "";
  }

  #settle(state, action = "") {
    const isWorking = action === "Cancel";
    this.#again = action && !isWorking ? this.restart : null;
    this.state.textContent = state;
    this.button.textContent = action;
    this.button.hidden = !action;
    this.progress.hidden = !isWorking;
    this.section.ariaBusy = isWorking;
  }

  #cancel() {
    this.#job.stop();
    this.#removeStale();
    this.#settle(`Stopped after ${count(this.#pages.length, "page")}`, "Start again");
  }

  #removeStale() {
    if (this.sheets.classList.contains("stale")) this.#removePages();
  }

  #removePages() {
    for (const image of this.sheets.querySelectorAll("img")) URL.revokeObjectURL(image.src);
    this.sheets.replaceChildren();
    this.sheets.classList.remove("stale");
    this.#pages = [];
  }

  #describe({ measures, out_of_range }) {
    this.progress.max = measures;
    if (out_of_range) this.messages.append(make("li", {}, `In red: ${count(out_of_range, "note")} out of range in all.`));
  }

  #addPage({ svg, width, height, measures }) {
    this.#removeStale();
    // As an image, an SVG can run no script and load nothing.
    const src = URL.createObjectURL(new Blob([svg], { type: "image/svg+xml" }));
    const alt = `Page ${this.#pages.length + 1}`;
    const loading = this.#pages.length ? "lazy" : "eager";
    const image = make("img", { loading, src, alt, width: 4 * width, height: 4 * height });
    const page = { element: make("div", { className: "page" }, image), measures, flags: new Map() };
    this.#pages.push(page);
    this.sheets.append(page.element);
    for (const warning of this.#warnings) this.#flag(page, warning);
    this.progress.value = Math.max(this.progress.value, ...Object.keys(measures).map(Number));
  }

  #warn({ text, is_notice, measures }, name) {
    this.said.add(text);
    text = forPage(text, name);
    const item = make("li", { className: is_notice ? "" : "warning" }, text);
    this.messages.append(item);
    if (!measures.length) return;
    const warning = { text, measures, number: this.#warnings.length + 1, first: null };
    const show = make("button", { type: "button", className: "plain" }, "Show the bar");
    show.addEventListener("click", () => {
      warning.first?.scrollIntoView({ block: "center" });
      warning.first?.focus();
    });
    item.prepend(make("b", {}, `${warning.number}. `));
    item.append(show);
    this.#warnings.push(warning);
    if (!this.sheets.classList.contains("stale")) this.#pages.forEach((page) => this.#flag(page, warning));
  }

  // Mark the bars of a page that a warning names.
  #flag(page, warning) {
    for (const index of warning.measures.filter((each) => each in page.measures)) {
      let flag = page.flags.get(index);
      if (!flag) {
        const [left, top, right, bottom] = page.measures[index].map((share) => 100 * share);
        flag = make("button", { type: "button", className: left > 50 ? "flag right" : "flag" }, make("b"), make("span"));
        Object.assign(flag.style, { left: `${left}%`, top: `${top}%`, width: `${right - left}%`, height: `${bottom - top}%` });
        page.flags.set(index, flag);
        page.element.append(flag);
      }
      const [numbers, texts] = flag.children;
      numbers.append(numbers.textContent ? `,${warning.number}` : warning.number);
      texts.append(`${warning.text}\n`);
      flag.ariaLabel = texts.textContent;
      warning.first ??= flag;
    }
  }
}
