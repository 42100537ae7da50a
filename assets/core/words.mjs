// Numbers in words, and words as numbers.

/** @param {number} number @param {string} noun */
export const count = (number, noun) =>
  `${number.toLocaleString("en")} ${noun}${number === 1 ? "" : "s"}`;

/** @param {number} value */
export const signed = (value) => (value < 0 ? "−" : "+") + Math.abs(value).toFixed(3);

/** @param {number} before @param {number} after */
export const fromTo = (before, after) => `${signed(before)} → ${signed(after)}`;

/** @param {number} p */
export const pValue = (p) => (p < 0.001 ? "p < 0.001" : `p = ${p.toFixed(p < 0.01 ? 3 : 2)}`);

/** Rounded up, so that one just over 0.05 does not read as 0.05. @param {number} q */
export const qValue = (q) =>
  q < 0.001 ? "q < 0.001" : `q = ${(Math.ceil(Math.round(q * 1e4) / 10) / 1e3).toFixed(3)}`;

/** @param {number} seconds */
export const duration = (seconds) =>
  seconds < 1 ? `${Math.ceil(seconds * 1000)} ms` : `${seconds.toFixed(1)} s`;

/** @param {Progress} progress */
export const percent = ({ fraction = 0 }) => `${Math.round(100 * fraction)}%`;

/** @param {unknown[]} parts those that are empty are left out */
export const dotted = (...parts) => parts.filter(Boolean).join(" · ");

/** @param {string} words */
export const capital = (words) => words[0].toUpperCase() + words.slice(1);

/** @param {string} label a slice's, for where room is short */
export const brief = (label) => label.replace("Week of ", "");

/** @param {string} text Plotly would read markup in it. */
export const plain = (text) => text.replace(/[&<>$]/g, (sign) => `&#${sign.charCodeAt(0)};`);

/** @param {string} text "1,000" could mean two things, so it is left to be refused. */
export const withDecimalPoint = (text) =>
  text.trim().replace(/^(0?),(\d+)$|^(\d+),(\d{1,2})$/, "$1$3.$2$4");
