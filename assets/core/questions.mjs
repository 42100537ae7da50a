// Asks the server; tvgl/dashboard/questions.py answers.
import { byId } from "./dom.mjs";
import { callBack } from "./internals.mjs";

/** @typedef {{running?: (progress: Progress) => void, error?: (words: string) => void}} Handlers */
/** @type {Map<string, Handlers & {question: {number: number}, resolve: (answer: any) => void, progress?: Progress}>} */
export const openQuestions = new Map();
let numbered = 0;

/**
 * A question replaces the one of the same name before it, whose promise then never settles.
 * @template {keyof Answers} Name
 * @param {Name} name @param {object} question @param {Handlers} [handlers]
 * @returns {Promise<Answers[Name]>}
 */
export function ask(name, question, handlers) {
  return new Promise((resolve) => {
    const open = { ...handlers, question: { ...question, number: 0 }, resolve };
    openQuestions.set(name, open);
    send(name, open);
  });
}

/** @param {string} name @param {{question: {number: number}}} open */
async function send(name, open) {
  const number = ++numbered;
  open.question = { ...open.question, number };
  await null; // Of several that are asked in one go, only the last is worth sending.
  if (openQuestions.get(name) !== open) return;
  receive({ ...(await callBack(name, open.question, byId("page")?.dataset.tab)), name, number });
}

/** @param {{name: keyof Answers, number: number, running?: Progress, error?: string, answer?: any}} reply */
function receive({ name, number, running, error, answer }) {
  const open = openQuestions.get(name);
  if (open?.question.number !== number) return;
  if (running) {
    open.progress = running;
    send(name, open);
    return open.running?.(running);
  }
  openQuestions.delete(name);
  return error == null ? open.resolve(answer) : open.error?.(error);
}

/** @param {object} [news] with none, this tab has gone, and all its work can stop */
export const tellServer = (news) =>
  navigator.sendBeacon("/leave", JSON.stringify({ tab: byId("page")?.dataset.tab, ...news }));

/** @param {string[]} names of questions that the page no longer waits for */
export function forget(...names) {
  for (const question of names) if (openQuestions.delete(question)) tellServer({ question });
}

/** The solve goes on for the user's return, and a file still arrives. All else is forgotten. */
export function leavePage() {
  const ignored = { running: undefined, error: undefined, resolve() {} };
  for (const [name, open] of openQuestions) {
    if (["analysis", "events"].includes(name)) Object.assign(open, ignored);
    else if (name !== "download") forget(name);
  }
}

/** @param {string} name of a question that the user has given up */
export function cancel(name) {
  const open = openQuestions.get(name);
  forget(name);
  open?.error?.("Cancelled.");
}

/**
 * Sends a file as it is: Dash's own upload would hold it as base64, which 200 MB do not survive.
 * @param {File} file @param {AbortSignal} signal @param {(fraction: number) => void} progress
 * @returns {Promise<{token?: string, error: string}>}
 */
export function upload(file, signal, progress) {
  const error = `${file.name} could not be sent. Check that it is a file and TVGL is running.`;
  const request = new XMLHttpRequest(); // fetch cannot report an upload's progress
  request.open("POST", "/data/upload");
  request.setRequestHeader("Content-Type", "application/octet-stream");
  request.responseType = "json";
  request.upload.onprogress = ({ loaded, total }) => progress(loaded / (total || 1));
  signal.addEventListener("abort", () => request.abort());
  progress(0);
  request.send(file);
  return new Promise((resolve) => {
    request.onerror = request.onload = () => resolve({ error, ...request.response });
  });
}
