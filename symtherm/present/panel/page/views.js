// From a view's numbers to what is shown: pairs of axes with their curves, and a few readings.

import { range } from "./algebra.js";
import { brief, unpacked } from "./numbers.js";
import { extent } from "./ticks.js";

const QUANTITIES = new Map([
  ["°C", "temperature"],
  ["K", "temperature change"],
  ["W", "heat flow"],
  ["W/m²", "irradiance"],
]);
const titled = (name, unit) => (unit ? `${name} in ${unit}` : name);
const quantity = (unit) => titled(QUANTITIES.get(unit) ?? "value", unit);
const asChange = (unit) => unit.replace("°C", "K");
const lowest = (values) => extent([values])[0];
const highest = (values) => extent([values])[1];

/** Returns the unit that suits a span of time, and its seconds. */
function timeUnit(span) {
  return (
    [
      ["d", 86400],
      ["h", 3600],
      ["min", 60],
    ].find(([, seconds]) => span > 4 * seconds) ?? ["s", 1]
  );
}

/** Returns the hourly means of some means between edges, for each day from the first. Others are NaN. */
function hourly(edges, means) {
  const first = Math.floor(edges[0] / 86400);
  const count = 24 * (Math.ceil(edges.at(-1) / 86400) - first);
  const [sums, lengths] = [new Float64Array(count), new Float64Array(count)];
  for (let k = 0; k < edges.length - 1; k++) {
    const [start, end] = [edges[k] / 3600 - 24 * first, edges[k + 1] / 3600 - 24 * first];
    for (let hour = Math.floor(start); hour < end; hour++) {
      const part = Math.min(end, hour + 1) - Math.max(start, hour);
      sums[hour] += part * means[k];
      lengths[hour] += part;
    }
  }
  return { first, hours: sums.map((sum, k) => (lengths[k] > 1e-4 ? sum / lengths[k] : Number.NaN)) };
}

export class Views {
  constructor(study) {
    this.study = study;
    this.names = study.outputs.map((each) => each.name);
    [this.units, this.legends] = [new Map(study.units), new Map(study.legends)];
    if (study.run) [this.clock, this.edges] = [unpacked(study.run.clock), unpacked(study.run.edges)];
  }

  /** Returns {title, axes, readings}. */
  frame(choice, result) {
    const input = this.study.inputs[choice.input];
    const show = { "time constants": "modes", diagram: "stationary" }[choice.view] ?? choice.view;
    return { title: "", ...this[show](result, input, choice) };
  }

  unit(name) {
    return this.units.get(name) ?? "";
  }

  /** Returns a pair of axes for each unit among some names. `curve` gives each one's x, y and style. */
  byUnit(names, along, curve, unitOf = (name) => this.unit(name)) {
    const found = new Map();
    names.forEach((name, k) => {
      const unit = unitOf(name);
      if (!found.has(unit)) found.set(unit, { ...along, ylabel: quantity(unit), curves: [] });
      found.get(unit).curves.push({ name: this.legends.get(name) ?? name, colour: k, style: "line", ...curve(k) });
    });
    return [...found.values()];
  }

  alongTime(names, t, columns, isDated = false, unitOf = undefined) {
    const [unit, seconds] = isDated ? ["d", 86400] : timeUnit(t.at(-1) - t[0]);
    const along = isDated
      ? { xlabel: "date", scale: "dates" }
      : { xlabel: `time in ${unit}`, scale: unit === "h" ? "hours" : "linear" };
    const x = t.map((each) => each / seconds);
    return this.byUnit(names, { ...along, seconds }, (k) => ({ x, y: columns[k] }), unitOf);
  }

  stationary({ state }) {
    const { bars, heatBars, sought, isChosen } = this.study;
    const axes = [...new Set(bars.map((name) => this.unit(name)))].map((unit, colour) => {
      const ticks = bars.filter((name) => this.unit(name) === unit);
      const curve = {
        name: "",
        x: range(ticks.length),
        y: ticks.map((name) => state.get(name)),
        style: "bars",
        colour,
      };
      return { xlabel: "", ylabel: quantity(unit), scale: "names", ticks, curves: [curve] };
    });
    const watts = heatBars.map(([, , members]) =>
      members.reduce((sum, [name, sign]) => sum + sign * state.get(name), 0),
    );
    const curves = [
      ["sources", 1],
      ["within", 5],
      ["losses", 0],
    ].map(([name, colour]) => {
      const x = range(watts.length).filter((k) => heatBars[k][1] === name);
      return { name, x, y: x.map((k) => watts[k]), style: "bars", colour };
    });
    if (watts.length && !isChosen) {
      const ticks = heatBars.map(([text]) => text);
      axes.push({
        xlabel: "",
        ylabel: quantity("W"),
        scale: "names",
        ticks,
        curves: curves.filter(({ x }) => x.length),
      });
    }
    const gains = [...curves[0].y, ...curves[2].y.map((loss) => -loss)];
    const sum = (sign) => gains.reduce((total, gain) => total + Math.max(sign * gain, 0), 0);
    return {
      axes,
      readings: [
        [sought, state.get(sought), this.unit(sought)],
        ["heat in", sum(1), "W"],
        ["heat out", sum(-1), "W"],
      ],
    };
  }

  step({ t, columns, times, lasting, span }, input) {
    const title = `${input.name} rises by ${input.size} ${asChange(input.unit)}`;
    if (!times) return { title, axes: this.alongTime(this.names, t, columns), readings: [] };
    // As changes, curves for any values start together.
    const changes = columns.map((column) => column.map((each) => each - column[0]));
    const axes = this.alongTime(this.names, t, changes, false, (name) => asChange(this.unit(name)));
    for (const each of axes) each.ylabel = each.ylabel.replace("heat flow", "change of heat flow");
    const marks = times
      .slice(0, 3)
      .map((time, k) => [time / axes[0].seconds, `τ_${k + 1}`, time > span / 22 && time < span]);
    axes[0].rules = marks.filter(([, , isShown]) => isShown);
    const { lead } = this.study;
    const readings = lasting === null ? [] : [[`lasting change of ${lead}`, lasting, asChange(this.unit(lead))]];
    readings.push(...times.slice(0, 2).map((time, k) => [k ? "τ_2" : "slowest time constant τ_1", time, "s"]));
    return { title, axes, readings };
  }

  day({ t, columns, names }, input) {
    const { lead, usesInput } = this.study;
    const own = columns[names.indexOf(lead)];
    return {
      title: usesInput.includes("day") ? `${input.name} swings by ${input.size} ${asChange(input.unit)}` : "",
      axes: this.alongTime(names, t, columns),
      readings: [
        [`amplitude of ${lead}`, (highest(own) - lowest(own)) / 2, asChange(this.unit(lead))],
        ["peak at", t[own.indexOf(highest(own))], "clock"],
      ],
    };
  }

  run({ columns, means }, _, choice) {
    const readings = [];
    const lengths = this.edges.subarray(1).map((end, k) => end - this.edges[k]);
    const summed = (column, part) => lengths.reduce((sum, length, k) => sum + length * part(column[k]), 0);
    for (const name of this.names.filter((each) => this.unit(each) === "W").slice(0, 2)) {
      const power = means[this.names.indexOf(name)];
      for (const [side, sign, peak] of [
        ["heating", 1, highest(power)],
        ["cooling", -1, -lowest(power)],
      ]) {
        const heat = summed(power, (watts) => Math.max(sign * watts, 0));
        if (peak > 0.05) readings.push([`${side} ${name}`, heat, "J"], [`peak ${side}`, peak, "W"]);
      }
    }
    const { watched } = this.study;
    if (watched) {
      const k = this.names.indexOf(watched);
      const hours = summed(means[k], (T) => (T > choice.limit + 1e-3 ? 1 / 3600 : 0));
      readings.push([`lowest ${watched}`, lowest(columns[k]), "°C"], [`highest ${watched}`, highest(columns[k]), "°C"]);
      readings.push([`above ${brief(choice.limit, 6)} °C`, hours, "h"]);
    }
    return { axes: this.displayed(columns, means, choice), readings };
  }

  displayed(columns, means, { display, week }) {
    const { lead, run } = this.study;
    if (display === "whole" || display === "week") {
      const after = (weeks) => this.clock.findIndex((t) => t - this.clock[0] >= weeks * 604800);
      const ends = display === "week" ? [after(week - 1), after(week) + 1 || undefined] : [0, undefined];
      const [t, ...parts] = [this.clock, ...columns].map((each) => each.subarray(...ends));
      return this.alongTime(this.names, t, parts, run.isDated);
    }
    const along = run.isDated ? { xlabel: "date", scale: "dates" } : { xlabel: "time in d", scale: "linear" };
    if (display === "carpet") {
      const { first, hours } = hourly(this.edges, means[this.names.indexOf(lead)]);
      const curve = {
        name: "",
        x: [first, first + hours.length / 24],
        y: hours,
        style: "carpet",
        colour: Number(this.unit(lead) === "°C"),
      };
      return [{ ...along, ylabel: titled(lead, this.unit(lead)), curves: [curve] }];
    }
    if (display === "days") {
      return this.byUnit(this.names, along, (k) => {
        const { first, hours } = hourly(this.edges, means[k]);
        const days = range(hours.length / 24).map((day) => hours.subarray(24 * day, 24 * day + 24));
        const x = days.map((_, day) => first + day + 0.5);
        return {
          x: [...x, ...x.slice().reverse()],
          y: [...days.map(lowest), ...days.map(highest).reverse()],
          style: "band",
        };
      });
    }
    return this.byUnit(this.names, { xlabel: "hours in which it is higher", scale: "linear" }, (k) => {
      const y = hourly(this.edges, means[k]).hours.filter(Number.isFinite).sort().reverse();
      return { x: y.map((_, hour) => hour + 0.5), y };
    });
  }

  frequency({ columns, daily }, input) {
    const x = this.study.periods.map((period) => period / 3600);
    const curves = (shift) =>
      this.names.map((name, k) => ({
        name: shift ? "" : this.legends.get(name),
        x,
        y: columns[shift + k],
        colour: k,
        style: "line",
      }));
    const along = { xlabel: "period in h", scale: "log" };
    return {
      title: `Response to ${input.name}`,
      axes: [
        { ...along, ylabel: input.amplitude, ylog: true, curves: curves(0) },
        { ...along, ylabel: "phase in °", curves: curves(this.names.length) },
      ],
      readings: [
        [`amplitude of ${this.study.lead} at 24 h`, daily[0], ""],
        ["lag", daily[1], "s"],
      ],
    };
  }

  modes({ times }) {
    if (!times.length)
      throw new RangeError("With these values no node has a capacity, so there are no time constants.");
    const y = times.slice(0, 8).map((time) => time / 3600);
    const ticks = y.map((_, k) => `τ_${k + 1}`);
    const curves = [{ name: "", x: range(y.length), y, style: "bars", colour: 0 }];
    return {
      axes: [{ xlabel: "", ylabel: "time constant in h", scale: "names", ylog: true, ticks, curves }],
      readings: times.slice(0, 3).map((time, k) => [ticks[k], time, "s"]),
    };
  }

  profile({ t, columns, edges, readings }) {
    const x = t.map((depth) => 100 * depth);
    const looks = [
      ["now", "line", 1],
      ["highest", "dashed", 4],
      ["lowest", "dashed", 0],
    ];
    const curves = looks.map(([name, style, colour], k) => ({ name, x, y: columns[k], style, colour }));
    const bands = this.study.layers.map((name, k) => [100 * edges[k], 100 * edges[k + 1], name]);
    const axes = [{ xlabel: "depth from the inside in cm", ylabel: quantity("°C"), scale: "linear", curves, bands }];
    return { title: "The outside is warmest at 15 h", axes, readings };
  }
}
