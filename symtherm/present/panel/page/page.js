// The page: it keeps the sliders' values and the pins, and draws each frame.

import { everyday, menus, Slider } from "./controls.js";
import { Diagram, drawAxes } from "./drawing.js";
import { Linear } from "./linear.js";
import { brief, element, lettered, withUnit } from "./numbers.js";
import { Stored } from "./stored.js";
import { valueRange } from "./ticks.js";
import { Views } from "./views.js";
import { Wall } from "./wall.js";

const part = (id) => document.getElementById(id);

/** Returns axes with those of earlier values among them: the start in grey, and pins dashed. */
function withGhosts(present, ghosts) {
  const merged = present.map((axes) => ({ ...axes, curves: [...axes.curves] }));
  for (const [name, frame] of ghosts) {
    const ghost = name === "start" ? "start" : "pin";
    frame.axes.forEach((old, k) => {
      if (old.curves[0].style === "carpet") {
        // Carpets cannot lie on one another, so a pinned one gets a place of its own.
        if (ghost === "pin") merged.push({ ...old, ylabel: `${name}: ${old.ylabel}` });
        return;
      }
      const kept = old.curves.filter((curve) => curve.style !== "dashed");
      merged[k]?.curves.push(...kept.map((curve, j) => ({ ...curve, ghost, name: k || j ? "" : name })));
    });
  }
  return merged;
}

/** Within another page it needs no title and no second diagram, and says how high it is. */
function fitIntoFrame() {
  document.querySelector("h1").hidden = true;
  part("network")?.removeAttribute("open");
  const tell = () => window.parent.postMessage({ height: document.body.offsetHeight }, "*");
  new ResizeObserver(tell).observe(document.body);
}

export class Page {
  constructor(study, code) {
    [this.study, this.code, this.choice] = [study, code, { ...study.choice }];
    this.source = new { linear: Linear, grid: Stored, wall: Wall }[study.kind](study, code);
    this.views = new Views(study);
    this.sliders = study.sliders.map((spec) => new Slider(spec, study.larger, (value) => this.move(spec.index, value)));
    for (const title of new Set(study.sliders.map((spec) => spec.group))) {
      const rows = this.sliders.filter(({ spec }) => spec.group === title).map(({ row }) => row);
      part("sliders").append(element("fieldset", {}, element("legend", {}, ...lettered(title)), ...rows));
    }
    this.menus = menus(study, this.choice, (key) => this.switched(key));
    part("menus").prepend(...Object.values(this.menus));
    part("pin").addEventListener("click", () => this.pin());
    part("reset").addEventListener("click", () => this.reset());
    new ResizeObserver(() => part("picture").clientWidth !== this.width && this.soon()).observe(part("picture"));
    if (window.parent !== window) fitIntoFrame();
    this.reset();
  }

  reset() {
    [this.values, this.pins, this.span] = [this.study.values.slice(), [], 0];
    for (const slider of this.sliders) slider.show(this.values[slider.spec.index]);
    this.switched("view");
  }

  pin() {
    if (!this.pins.some((values) => `${values}` === `${this.values}`)) this.pins.push(this.values.slice());
    this.draw();
  }

  move(index, value) {
    this.values[index] = value;
    this.soon();
  }

  /** Moves that arrive before the next frame only change the values, so the latest one wins. */
  soon() {
    this.due ??= requestAnimationFrame(() => this.draw());
  }

  switched(key) {
    const { study, choice } = this;
    if (key !== "week" && key !== "limit") [this.limits, this.diagram] = [[], null];
    const isRun = choice.view === "run";
    const shown = {
      view: study.views.length > 1,
      input: study.usesInput.includes(choice.view) && study.inputs.length > 1,
      display: isRun && study.run.displays.length > 1,
      week: isRun && choice.display === "week",
      limit: isRun && study.watched,
    };
    for (const [name, menu] of Object.entries(this.menus)) menu.hidden = !shown[name];
    for (const slider of this.sliders) slider.enable(!study.idle[choice.view].includes(slider.spec.name));
    this.formulas = study.formulasAt[choice.view][choice.input] ?? study.formulasAt[choice.view][0];
    // This MathML was written from the network's formulas, with every name in it escaped.
    part("formulas").innerHTML = study.formulas[this.formulas].main;
    part("rest").innerHTML = study.formulas[this.formulas].rest;
    part("more").hidden = !study.formulas[this.formulas].rest;
    this.ghosts = new Map();
    this.draw();
  }

  /** Returns the present view for earlier values, or null if they have no such result. */
  ghost(values) {
    if (!this.ghosts.has(values)) {
      try {
        this.ghosts.set(
          values,
          this.views.frame(this.choice, this.source.result(this.choice, values, this.span, true)),
        );
      } catch (error) {
        if (!(error instanceof RangeError)) throw error;
        this.ghosts.set(values, null);
      }
    }
    return this.ghosts.get(values);
  }

  draw() {
    cancelAnimationFrame(this.due);
    [this.due, this.width] = [null, part("picture").clientWidth];
    try {
      this.result = this.source.result(this.choice, this.values, this.span, false);
      if (this.result.span && this.result.span !== this.span) [this.span, this.ghosts] = [this.result.span, new Map()];
      const frame = this.views.frame(this.choice, this.result);
      part("picture").replaceChildren(element("p", {}, ...lettered(frame.title)), ...this.picture(frame));
      const pinned = this.pins.map((values, k) => {
        const readings = this.ghost(values) ? this.readings(this.ghost(values)) : ["it has no such result"];
        return element(
          "p",
          { class: "meaning" },
          element("span", {}, ...lettered(`pin ${k + 1} (${this.changes(values)}):`)),
          ...readings,
        );
      });
      part("readings").replaceChildren(element("p", {}, ...this.readings(frame)), ...pinned);
      this.fillFormulas();
      part("message").textContent = "";
    } catch (error) {
      if (!(error instanceof RangeError)) throw error;
      part("message").textContent = error.message;
    }
  }

  picture(frame) {
    const { study } = this;
    if (this.choice.view === "diagram") {
      this.diagram ??= new Diagram(study.diagram, study.colours);
      return this.diagram.draw(this.result.state);
    }
    const named = [["start", study.values], ...this.pins.map((values, k) => [`pin ${k + 1}`, values])];
    const all = withGhosts(
      frame.axes,
      named.map(([name, values]) => [name, this.ghost(values)]).filter(([, ghost]) => ghost),
    );
    if (all[0].curves[0].style === "carpet") {
      const common = valueRange({ ...all[0], curves: all.flatMap((axes) => axes.curves) }, this.limits[0]);
      this.limits = all.map(() => common);
    } else {
      this.limits = all.map((axes, k) => valueRange(axes, this.limits[k]));
    }
    const height = Math.max(this.width < 480 ? 150 : 190, Math.min(0.62 * this.width, 370) / all.length);
    return all.flatMap((axes, k) => drawAxes(axes, this.limits[k], this.width, height, study.colours));
  }

  readings(frame) {
    return frame.readings.map(([name, value, unit]) => {
      const words = lettered(`${name}${name.endsWith(" at") ? "" : " ="} `);
      return element("span", {}, ...words, element("b", {}, withUnit(value, unit, this.study.larger)));
    });
  }

  changes(values) {
    const moved = this.study.sliders.filter(({ index }) => values[index] !== this.study.values[index]);
    const texts = moved.map(({ index, label, unit }) => {
      const [worth, name] = everyday(values[index], unit, this.study.larger);
      return `${label} = ${brief(values[index] / worth)} ${name}`.trim();
    });
    return texts.join(", ") || "the start";
  }

  fillFormulas() {
    const numbers = this.result.slots ?? this.code.slots[this.formulas](this.values);
    for (const slot of part("formulas").querySelectorAll("[data-slot]")) {
      const k = Number(slot.dataset.slot);
      const text = withUnit(numbers[k] ?? Number.NaN, this.study.formulas[this.formulas].units[k], this.study.larger);
      slot.textContent = "within" in slot.dataset && text.startsWith("−") ? `(${text})` : text;
    }
  }
}
