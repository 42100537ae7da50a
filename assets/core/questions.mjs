// Asks the server; tvgl/dashboard/questions.py answers.
import { byId, never, painted, sleep } from "./dom.mjs";

/** @type {Map<string, Handlers & {progress?: Progress}>} A change sends "work". */
export const openQuestions = new Map();

const announce = () => dispatchEvent(new Event("work"));
/** @param {object} [content] */
const fromThisTab = (content) => JSON.stringify({ tab: byId("page")?.dataset.tab, ...content });

/** @param {string} name @param {object} question */
async function post(name, question) {
  const headers = { "Content-Type": "application/json", "X-CSRFToken": "own" };
  const reply = await fetch(`/ask/${name}`, {
    method: "POST",
    headers,
    body: fromThisTab(question),
  });
  if (reply.ok) return reply.json();
  return { error: `The server answered with status ${reply.status}. Reload the page.` };
}

/**
 * A question replaces the one of the same name before it, whose promise then never settles.
 * @template {keyof Answers} Name
 * @param {Name} name @param {object} question @param {Handlers} [handlers]
 * @returns {Promise<Answers[Name]>}
 */
export async function ask(name, question, handlers) {
  /** @type {Handlers & {progress?: Progress}} */
  const open = { ...handlers };
  openQuestions.set(name, open);
  await announce(); // Of several that are asked in one go, only the last is sent.
  // The picture comes first, but a hidden tab paints none.
  if (!open.isUrgent) await Promise.race([painted(), sleep(50)]);
  while (openQuestions.get(name) === open) {
    const { running, error, answer } = await post(name, question);
    if (openQuestions.get(name) !== open) break;
    if (running) open.running?.(running);
    else openQuestions.delete(name);
    open.progress = running;
    announce();
    if (error != null) open.error?.(error);
    else if (!running) return answer;
  }
  return never();
}

/** @param {object} [news] with none, this tab has gone, and all its work can stop */
export const tellServer = (news) => navigator.sendBeacon("/leave", fromThisTab(news));

/** @param {string[]} names of questions that the page no longer waits for */
export function forget(...names) {
  for (const question of names) if (openQuestions.delete(question)) tellServer({ question });
  announce();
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
