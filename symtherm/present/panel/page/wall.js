// The exact temperatures through a wall whose outside swings daily, by the chain matrices of its layers.

import { over, plus, range, scaled, size, times } from "./algebra.js";

const OMEGA = (2 * Math.PI) / 86400;

/** Carries a wave's temperature and heat flow outwards through a resistance and a capacity, per square metre. */
function passed([T, q], R, C) {
  const x = Math.sqrt((OMEGA * R * C) / 2);
  if (x < 1e-9) return [plus(T, scaled(q, R)), q];
  const cosh = [Math.cosh(x) * Math.cos(x), Math.sinh(x) * Math.sin(x)];
  const sinh = [Math.sinh(x) * Math.cos(x), Math.cosh(x) * Math.sin(x)];
  const admittance = [x / R, x / R];
  return [
    plus(times(cosh, T), over(times(sinh, q), admittance)),
    plus(times(times(sinh, admittance), T), times(cosh, q)),
  ];
}

export class Wall {
  constructor(study, code) {
    [this.study, this.code] = [study, code];
  }

  result(_, v) {
    const [hour, inside, outside, swing, film, outerFilm, ...layers] = this.code.wall(v);
    const [points, edges] = [[], [0]];
    let [wave, resistance] = [
      passed(
        [
          [0, 0],
          [1, 0],
        ],
        film,
        0,
      ),
      film,
    ];
    for (let k = 0; k < layers.length; k += 3) {
      const [d, R, C] = layers.slice(k, k + 3);
      for (const share of range(41).map((j) => (1 - Math.cos((Math.PI * j) / 40)) / 2)) {
        points.push([edges.at(-1) + d * share, resistance + R * share, passed(wave, R * share, C * share)[0]]);
      }
      [wave, resistance] = [passed(wave, R, C), resistance + R];
      edges.push(edges.at(-1) + d);
    }
    const [far, U] = [passed(wave, outerFilm, 0)[0], 1 / (resistance + outerFilm)];
    const angle = OMEGA * 3600 * (hour - 15);
    const means = points.map(([, R]) => inside + (outside - inside) * R * U);
    const waves = points.map(([, , T]) => scaled(over(T, far), swing));
    const parts = [(T) => times(T, [Math.cos(angle), Math.sin(angle)])[0], size, (T) => -size(T)];
    const lag = ((Math.atan2(far[1], far[0]) + 2 * Math.PI) % (2 * Math.PI)) / OMEGA;
    return {
      t: points.map(([depth]) => depth),
      columns: parts.map((part) => waves.map((T, k) => means[k] + part(T))),
      edges,
      readings: [
        ["U", U, "W/(m² K)"],
        ["decrement", 1 / size(far) / U, ""],
        ["lag", lag, "s"],
      ],
    };
  }
}
