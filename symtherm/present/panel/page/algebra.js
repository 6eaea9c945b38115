// Small dense matrices, as arrays of rows: solving, the exponential, and eigenvalues.

export const zeros = (rows, columns) => Array.from({ length: rows }, () => new Float64Array(columns));
export const range = (count) => Array.from({ length: count }, (_, k) => k);
export const pick = (M, rows, columns) => rows.map((i) => Float64Array.from(columns, (j) => M[i][j]));
export const largest = (row) => row.reduce((most, each) => Math.max(most, Math.abs(each)), 0);

export function dot(a, b) {
  let sum = 0;
  for (let k = 0; k < a.length; k++) sum += a[k] * b[k];
  return sum;
}

export const apply = (M, x) => Float64Array.from(M, (row) => dot(row, x));

export function product(A, B, columns = B[0].length) {
  const C = zeros(A.length, columns);
  A.forEach((row, i) => {
    for (let k = 0; k < B.length; k++) {
      if (row[k] !== 0) for (let j = 0; j < columns; j++) C[i][j] += row[k] * B[k][j];
    }
  });
  return C;
}

/** Returns X with A X = B by Gauss's elimination, and throws `refusal` if A is singular to rounding. */
export function solve(A, B, refusal) {
  const n = A.length;
  const rows = A.map((row, i) => Float64Array.from([...row, ...B[i]], (each) => each / largest(row)));
  const sizes = range(n).map((k) => largest(rows.map((row) => row[k])));
  for (let k = 0; k < n; k++) {
    let best = k;
    for (let i = k; i < n; i++) if (Math.abs(rows[i][k]) > Math.abs(rows[best][k])) best = i;
    if (!(Math.abs(rows[best][k]) > 1e-14 * sizes[k])) throw new RangeError(refusal);
    [rows[k], rows[best]] = [rows[best], rows[k]];
    const pivot = rows[k];
    for (let i = 0; i < n; i++) {
      const row = rows[i];
      const factor = i === k ? 0 : row[k] / pivot[k];
      if (factor !== 0) for (let j = k; j < row.length; j++) row[j] -= factor * pivot[j];
    }
  }
  return rows.map((row, k) => row.slice(n).map((each) => each / row[k]));
}

export const solveOne = (A, b, refusal) =>
  solve(
    A,
    Array.from(b, (each) => [each]),
    refusal,
  ).map((row) => row[0]);

/**
 * Returns exp(F) - I, and the mean of exp(F t) for t from 0 to 1. Only the first `states` rows of F feed back.
 * A power series for a short time is doubled: with X = exp(F t) - I, exp(2 F t) - I = X² + 2 X.
 */
export function exponential(F, states) {
  const size = F.length;
  const norm = Math.max(1e-9, ...F.slice(0, states).map((row) => states * largest(row.slice(0, states))));
  if (!Number.isFinite(norm)) throw new RangeError("These values are too large or too small to compute with.");
  const halvings = Math.max(0, Math.ceil(Math.log2(8 * norm)));
  const short = F.map((row) => row.map((each) => each / 2 ** halvings));
  let mean = zeros(size, size);
  for (let k = 12; k > 1; k--) {
    mean = product(short, mean, size).map((row, i) => row.map((each, j) => each / k + (i === j ? 1 : 0)));
  }
  let change = product(short, mean, size);
  for (let k = 0; k < halvings; k++) {
    mean = product(mean, change, size).map((row, i) => row.map((each, j) => each / 2 + mean[i][j]));
    change = product(change, change, size).map((row, i) => row.map((each, j) => each + 2 * change[i][j]));
  }
  return { change, mean };
}

/** Returns a similar matrix that is zero below its first subdiagonal. */
function hessenberg(A) {
  const H = A.map((row) => row.slice());
  for (let k = 1; k < H.length - 1; k++) {
    let best = k;
    for (let i = k; i < H.length; i++) if (Math.abs(H[i][k - 1]) > Math.abs(H[best][k - 1])) best = i;
    [H[k], H[best]] = [H[best], H[k]];
    for (const row of H) [row[k], row[best]] = [row[best], row[k]];
    for (let i = k + 1; i < H.length && H[k][k - 1] !== 0; i++) {
      const factor = H[i][k - 1] / H[k][k - 1];
      for (let j = 0; j < H.length; j++) H[i][j] -= factor * H[k][j];
      for (const row of H) row[k] += factor * row[i];
    }
  }
  return H;
}

// Complex numbers are pairs.
export const plus = (a, b) => [a[0] + b[0], a[1] + b[1]];
export const scaled = (a, factor) => [a[0] * factor, a[1] * factor];
export const times = (a, b) => [a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]];
export const size = (a) => Math.hypot(a[0], a[1]);
export const over = (a, b) => scaled(times(a, [b[0], -b[1]]), 1 / (b[0] ** 2 + b[1] ** 2));
const minus = (a, b) => plus(a, scaled(b, -1));
const mirrored = (a) => [a[0], -a[1]];

function root(a) {
  const angle = Math.atan2(a[1], a[0]) / 2;
  return scaled([Math.cos(angle), Math.sin(angle)], Math.sqrt(size(a)));
}

/** One step of the QR algorithm on the first n rows and columns, about a shift. */
function sweep(H, n, shift) {
  for (let k = 0; k < n; k++) H[k][k] = minus(H[k][k], shift);
  const turns = range(n - 1).map((k) => {
    const length = Math.hypot(size(H[k][k]), size(H[k + 1][k]));
    const [c, s] = length
      ? [scaled(H[k][k], 1 / length), scaled(H[k + 1][k], 1 / length)]
      : [
          [1, 0],
          [0, 0],
        ];
    for (let j = k; j < n; j++) {
      const [a, b] = [H[k][j], H[k + 1][j]];
      H[k][j] = plus(times(mirrored(c), a), times(mirrored(s), b));
      H[k + 1][j] = minus(times(c, b), times(s, a));
    }
    return [c, s];
  });
  turns.forEach(([c, s], k) => {
    for (let i = 0; i <= k + 1; i++) {
      const [a, b] = [H[i][k], H[i][k + 1]];
      H[i][k] = plus(times(a, c), times(b, s));
      H[i][k + 1] = minus(times(b, mirrored(c)), times(a, mirrored(s)));
    }
  });
  for (let k = 0; k < n; k++) H[k][k] = plus(H[k][k], shift);
}

/** Returns the real parts of the eigenvalues, by the QR algorithm with Wilkinson's shift. */
export function decayRates(A) {
  const H = hessenberg(A).map((row) => Array.from(row, (each) => [each, 0]));
  const noise = 1e-17 * largest(A.map(largest));
  for (let n = H.length, tries = 0; n > 1; ) {
    const [a, b, c, d] = [H[n - 2][n - 2], H[n - 2][n - 1], H[n - 1][n - 2], H[n - 1][n - 1]];
    if (size(c) <= 1e-15 * (size(a) + size(d)) + noise || tries > 100) {
      [n, tries] = [n - 1, 0];
      continue;
    }
    const half = scaled(minus(a, d), 0.5);
    const spread = root(plus(times(half, half), times(b, c)));
    const nearer = size(plus(half, spread)) < size(minus(half, spread)) ? plus(half, spread) : minus(half, spread);
    // A ring of equal rooms would circle for ever, unless it is pushed off its symmetry.
    sweep(H, n, plus(d, ++tries % 10 ? nearer : [size(c), size(c)]));
  }
  return H.map((row, k) => row[k][0]);
}
