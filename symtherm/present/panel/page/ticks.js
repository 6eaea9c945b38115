// Where the numbers on an axis stand, and which values it shows.

import { range } from "./algebra.js";
import { brief } from "./numbers.js";

const MONTHS = "Jan Feb Mar Apr May Jun Jul Aug Sep Oct Nov Dec".split(" ");

function multiples(low, high, step) {
  const first = Math.ceil(low / step - 1e-9);
  return range(Math.max(0, Math.floor(high / step + 1e-9) - first + 1)).map((k) => (first + k) * step);
}

/** Returns at most about `count` places with their texts. On a logarithmic axis, places are powers of ten. */
export function ticks(scale, low, high, count) {
  const least = (high - low) / count;
  if (scale === "log") return multiples(low, high, Math.ceil(least)).map((power) => [power, brief(10 ** power)]);
  if (scale === "dates") return dates(low, high, least);
  const power = 10 ** Math.floor(Math.log10(least));
  const steps = scale === "hours" ? [1, 2, 3, 6, 12, 24, 48] : [1, 2, 5, 10].map((each) => each * power);
  return multiples(low, high, steps.find((step) => step >= least) ?? least).map((at) => [at, brief(at, 7)]);
}

/** Places are days since 1970. */
function dates(low, high, least) {
  const step = [1 / 24, 1 / 8, 1 / 4, 1 / 2, 1, 2, 7, 14].find((each) => each >= least);
  const found = multiples(low, high, step ?? 1).map((at) => [at, new Date(Math.round(at * 864e5))]);
  if (step) {
    const day = (date) => `${date.getUTCDate()} ${MONTHS[date.getUTCMonth()]}`;
    return found.map(([at, date]) => [at, date.getUTCHours() ? `${date.getUTCHours()}:00` : day(date)]);
  }
  const months = [1, 2, 3, 6, 12, 24, 60, 120].find((each) => each * 31 >= least) ?? 240;
  return found
    .filter(([, date]) => date.getUTCDate() === 1 && (12 * date.getUTCFullYear() + date.getUTCMonth()) % months === 0)
    .map(([at, date]) => [
      at,
      date.getUTCMonth() || high - low < 400 ? MONTHS[date.getUTCMonth()] : `${date.getUTCFullYear()}`,
    ]);
}

/** Returns the lowest and the highest finite value in some arrays; with `isLog`, as powers of ten. */
export function extent(arrays, isLog) {
  let [low, high] = [Number.POSITIVE_INFINITY, Number.NEGATIVE_INFINITY];
  for (const values of arrays) {
    for (const value of values) {
      if (Number.isFinite(value) && (value > 0 || !isLog)) {
        if (value < low) low = value;
        if (value > high) high = value;
      }
    }
  }
  if (low > high) return [0, 0];
  return isLog ? [Math.log10(low), Math.log10(high)] : [low, high];
}

/** Returns the values for some axes to show. Those that were `kept` stay for as long as the curves fit. */
export function valueRange(axes, kept) {
  const isBars = axes.scale === "names";
  let [low, high] = extent(
    axes.curves.map((curve) => curve.y),
    axes.ylog,
  );
  if (isBars) [low, high] = axes.ylog ? [low - 0.5, high] : [Math.min(low, 0), Math.max(high, 0)];
  else if (axes.ylog) low = Math.max(low, high - 7);
  // A constant must not be blown up until its rounding errors show.
  const isFlat = high - low <= 5e-5 * Math.max(Math.abs(high), 1e-3);
  if (kept) {
    const height = kept[1] - kept[0];
    const fits = low >= kept[0] - 1e-9 * height && high <= kept[1] - (isBars ? 0.08 * height : 0);
    if (fits && (isFlat || high - low > 0.04 * height)) return kept;
  }
  const room = isFlat ? Math.max(0.05 * Math.abs(high), 0.5) : 0.2 * (high - low);
  if (axes.curves[0].style === "carpet") {
    const reach = Math.max(-low, high) + room / 4;
    return axes.curves[0].colour ? [low - room / 4, high + room / 4] : [-reach, reach];
  }
  if (axes.ylog) low = Math.min(low, high - 2);
  const wanted = [isBars && low === 0 ? 0 : low - room, high + room];
  const joined = kept && [Math.min(kept[0], wanted[0]), Math.max(kept[1], wanted[1])];
  // The side that was not crossed stays, so that dragging back needs no new axes.
  return joined && high - low > 0.25 * (joined[1] - joined[0]) ? joined : wanted;
}
