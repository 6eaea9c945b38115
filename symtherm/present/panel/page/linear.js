// A linear network, computed in the page: C dT/dt = -M T + G u, with the entries that sympy has printed.

import {
  apply,
  decayRates,
  dot,
  exponential,
  largest,
  pick,
  product,
  range,
  solve,
  solveOne,
  zeros,
} from "./algebra.js";
import { unpacked } from "./numbers.js";

const NO_REST = "With these values there is no stationary state: some heat has no path to a boundary.";
const DAY = 86400;

/** Returns the values with a nanometre for each layer of no thickness, which would conduct without limit. */
const barelyThere = (model, v) => v.map((value, k) => (value === 0 && model.lengths.includes(k) ? 1e-9 : value));

/** The heat balance for some values. Its table has the nodes' heat and then the outputs, by nodes and inputs. */
class Balance {
  constructor(model, code, v) {
    const count = model.nodes.length;
    const entries = code.entries(barelyThere(model, v));
    if (!entries.every(Number.isFinite)) throw new RangeError("With these values a conductance is not finite.");
    this.table = zeros(count + model.reported.length, count + model.inputs.length);
    model.places.forEach(([i, j], k) => {
      this.table[i][j] = entries[k];
    });
    this.u = model.inputs.map((index) => v[index]);
    const C = code.capacities(v);
    this.states = range(count).filter((i) => C[i] > 0);
    const massless = range(count).filter((i) => !(C[i] > 0));
    const rows = [...this.states, ...model.reported.map((_, k) => count + k)];
    const columns = [...this.states, ...model.inputs.map((_, k) => count + k)];
    // The massless nodes follow from the others at once (a Schur complement).
    const refusal = "With these values a massless node is cut off from all others.";
    const X = solve(pick(this.table, massless, massless), pick(this.table, massless, columns), refusal);
    const through = product(pick(this.table, rows, massless), X, columns.length);
    const reduced = pick(this.table, rows, columns).map((row, i) => row.map((each, j) => each - through[i][j]));
    this.n = this.states.length;
    /** dx/dt = rates [x, u], and y = reading [x, u]. */
    this.rates = this.states.map((node, i) => reduced[i].map((each) => each / C[node]));
    this.reading = reduced.slice(this.n);
    this.A = pick(this.rates, range(this.n), range(this.n));
  }

  timeConstants() {
    const noise = 1e-13 * largest(this.A.map(largest));
    const rates = decayRates(this.A).sort((a, b) => b - a);
    return rates.map((rate) => (Math.abs(rate) <= noise ? Number.POSITIVE_INFINITY : -1 / rate));
  }

  /** Returns the state in which the nodes that are not given are at rest. */
  resting(u, given) {
    const x = this.states.map((node) => given.get(node) ?? 0);
    const free = range(this.n).filter((i) => !given.has(this.states[i]));
    const heat = free.map((i) => -dot(this.rates[i], [...x, ...u]));
    solveOne(pick(this.A, free, free), heat, NO_REST).forEach((value, k) => {
      x[free[k]] = value;
    });
    return x;
  }

  /** Returns the rows for the change of x in a step of h seconds, for the outputs, and for their means. */
  step(h, ramps) {
    const width = this.n + this.u.length;
    const F = zeros(width + ramps.length, width + ramps.length);
    this.rates.forEach((row, i) => {
      F[i].set(row.map((each) => each * h));
    });
    ramps.forEach((input, k) => {
      F[this.n + input][width + k] = 1;
    });
    const { change, mean } = exponential(F, this.n);
    return { change: change.slice(0, this.n), mean: product(this.reading, mean.slice(0, width), F.length) };
  }

  /** Returns the outputs at each time of a drive and their means after it, and the last state. */
  run(x, drive, count, outputs) {
    const { n, u, reading } = this;
    const [instants, means] = [zeros(outputs.length, count), zeros(outputs.length, count)];
    const z = Float64Array.from([...x, ...u, ...drive.ramps.map(() => 0)]);
    const [steps, moved] = [new Map(), new Float64Array(n)];
    for (let k = 0; k < count; k++) {
      if (!steps.has(drive.h[k])) steps.set(drive.h[k], this.step(drive.h[k], drive.ramps));
      const { change, mean } = steps.get(drive.h[k]);
      let ramp = n + u.length;
      for (const { input, values, shift, isRamp } of drive.series) {
        z[n + input] = values[k] + shift;
        if (isRamp) z[ramp++] = (values[k + 1] ?? values[k]) - values[k];
      }
      for (let j = 0; j < outputs.length; j++) {
        instants[j][k] = dot(reading[outputs[j]], z);
        means[j][k] = dot(mean[outputs[j]], z);
      }
      for (let i = 0; i < n; i++) moved[i] = dot(change[i], z);
      for (let i = 0; i < n; i++) z[i] += moved[i];
    }
    return { instants, means, x: z.slice(0, n) };
  }

  /** Returns the real and the imaginary parts of the outputs, for inputs that swing with an angular frequency. */
  swinging(omega, real, imaginary) {
    const n = this.n;
    const K = zeros(2 * n, 2 * n);
    this.A.forEach((row, i) => {
      K[i].set(row);
      K[n + i].set(row, n);
      [K[i][n + i], K[n + i][i]] = [omega, -omega];
    });
    const none = new Array(n).fill(0);
    const drive = [real, imaginary].flatMap((u) => [...apply(this.rates, [...none, ...u])].map((each) => -each));
    const x = solveOne(K, drive, NO_REST);
    return [apply(this.reading, [...x.slice(0, n), ...real]), apply(this.reading, [...x.slice(n), ...imaginary])];
  }
}

export class Linear {
  constructor(study, code) {
    [this.study, this.model, this.code] = [study, study.model, code];
    this.shown = study.outputs.map((_, k) => k);
    this.lead = study.outputs.findIndex((each) => each.name === study.lead);
    this.drives = new Map();
  }

  /** Returns the numbers of a view. The step view keeps the span that it is given while that suits. */
  result(choice, v, span, isGhost) {
    const balance = new Balance(this.model, this.code, v);
    const input = this.study.inputs[choice.input];
    if (choice.view === "step") return this.step(balance, input, span, isGhost);
    if (choice.view === "day") return this.day(balance, input);
    if (choice.view === "run") return this.through(balance, this.model.run, this.shown);
    if (choice.view === "frequency") return this.frequency(balance, input);
    if (choice.view === "time constants") return { times: balance.timeConstants() };
    return this.stationary(balance, v);
  }

  stationary(balance, values) {
    const { nodes, inputs, unknown, reported } = this.model;
    const [v, symbols] = [values.slice(), [...nodes, ...inputs]];
    const z = symbols.map((index, j) => (unknown.includes(j) ? 0 : v[index]));
    const heat = nodes.map((_, i) => -dot(balance.table[i], z));
    solveOne(pick(balance.table, range(nodes.length), unknown), heat, NO_REST).forEach((value, k) => {
      z[unknown[k]] = value;
      v[symbols[unknown[k]]] = value;
    });
    const state = new Map(reported.map((name, k) => [name, dot(balance.table[nodes.length + k], z)]));
    this.study.names.forEach((name, index) => {
      v[index] = state.get(name) ?? v[index];
      state.set(name, v[index]);
    });
    this.code.paths(barelyThere(this.model, v)).forEach((watts, k) => {
      state.set(this.study.paths[k], watts);
    });
    return { state };
  }

  step(balance, input, kept, isGhost) {
    const { spans, before, rows } = this.study.step;
    const times = balance.timeConstants();
    const slowest = Math.max(0, ...times.filter(Number.isFinite));
    const suits = kept && (isGhost || slowest === 0 || (3 * slowest <= kept && kept <= 14 * slowest));
    const span = suits ? kept : (slowest > 0 && spans.find((each) => each >= 5 * slowest)) || DAY;
    const settles = times.every(Number.isFinite);
    const given = new Map(settles ? [] : range(this.model.own).map((node) => [node, 20]));
    const values = range(before + rows + 1).map((k) => (k < before ? 0 : input.size));
    const series = [{ input: input.place, values, shift: balance.u[input.place] }];
    const drive = { h: values.map(() => span / rows), ramps: [], series };
    const { instants } = balance.run(balance.resting(balance.u, given), drive, values.length, this.shown);
    const pushed = balance.u.map((_, k) => (k === input.place ? input.size : 0));
    const lasting = settles ? dot(balance.reading[this.lead], [...balance.resting(pushed, given), ...pushed]) : null;
    return { t: values.map((_, k) => ((k - before) * span) / rows), columns: instants, times, lasting, span };
  }

  day(balance, input) {
    const day = this.model.days[input?.place] ?? this.model.days[0];
    const outputs = day.names.map((name) => this.model.reported.indexOf(name));
    if (day.drive) return { ...this.through(balance, day.drive, outputs), t: day.t, names: day.names };
    const columns = zeros(outputs.length, day.t.length);
    day.harmonics.forEach(([real, imaginary], k) => {
      // What is not given as a wave stays at its slider's value.
      const u = real.map((each, j) => each ?? (k ? 0 : balance.u[j]));
      const omega = (2 * Math.PI * k) / DAY;
      const [a, b] = balance.swinging(omega, u, imaginary);
      day.t.forEach((t, row) => {
        const [cos, sin] = [Math.cos(omega * t), Math.sin(omega * t)];
        for (let j = 0; j < outputs.length; j++) columns[j][row] += a[outputs[j]] * cos - b[outputs[j]] * sin;
      });
    });
    return { t: day.t, columns, names: day.names };
  }

  /** Returns the rows of a run with inputs that change: at each time, and as means up to the next. */
  through(balance, packed, outputs) {
    if (!this.drives.has(packed)) {
      const series = packed.series.map((each) => ({ ...each, values: unpacked(each.values) }));
      const ramps = series.filter((each) => each.isRamp).map((each) => each.input);
      this.drives.set(packed, { h: unpacked(packed.h), rows: unpacked(packed.rows), series, ramps });
    }
    const drive = this.drives.get(packed);
    const u = balance.u.slice();
    for (const each of drive.series) {
      each.shift = each.isAboutSlider ? balance.u[each.input] : 0;
      u[each.input] = each.values[0] + each.shift;
    }
    const x = packed.cycle ? cycleStart(balance, drive, packed.cycle) : balance.resting(u, new Map(packed.given));
    const { instants, means } = balance.run(x, drive, drive.h.length, outputs);
    const averaged = (column) =>
      drive.rows.subarray(1).map((end, row) => {
        let [sum, time] = [0, 0];
        for (let k = drive.rows[row]; k < end; k++) {
          sum += column[k] * drive.h[k];
          time += drive.h[k];
        }
        return sum / time;
      });
    const rows = drive.rows.subarray(0, packed.count);
    return { columns: instants.map((column) => rows.map((k) => column[k])), means: means.map(averaged) };
  }

  frequency(balance, input) {
    const unit = balance.u.map((_, k) => (k === input.place ? 1 : 0));
    const at = (period) => balance.swinging((2 * Math.PI) / period, unit, new Array(unit.length).fill(0));
    const answers = this.study.periods.map(at);
    const amplitudes = this.shown.map((j) => answers.map(([a, b]) => Math.hypot(a[j], b[j])));
    const least = 1e-7 * largest(amplitudes.map(largest));
    const phases = this.shown.map((j) => {
      const turns = answers.map(([a, b]) => Math.atan2(b[j], a[j]) / (2 * Math.PI));
      // From the slow end, where the phase is plain.
      for (let k = turns.length - 2; k >= 0; k--) turns[k] += Math.round(turns[k + 1] - turns[k]);
      return turns.map((turn, k) => (amplitudes[j][k] > least ? 360 * turn : Number.NaN));
    });
    const [a, b] = at(DAY).map((part) => part[this.lead]);
    const daily = [Math.hypot(a, b), ((1 - Math.atan2(b, a) / (2 * Math.PI)) % 1) * DAY];
    return { columns: [...amplitudes, ...phases], daily };
  }
}

/** Returns the state that some steps bring back to itself: x = Φ x + what the inputs add. */
function cycleStart(balance, drive, count) {
  const added = balance.run(new Array(balance.n).fill(0), drive, count, []).x;
  const period = drive.h.subarray(0, count).reduce((sum, h) => sum + h, 0);
  const { change } = exponential(
    balance.A.map((row) => row.map((each) => each * period)),
    balance.n,
  );
  return solveOne(
    change,
    added.map((each) => -each),
    NO_REST,
  );
}
