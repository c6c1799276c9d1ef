// Helpers for all parts of the page. The server joins the studio's files into one script, after views/follow.js,
// so a name at the top level of one file is visible in all the others.
const settings = JSON.parse(byId("settings").textContent);
const token = new URLSearchParams(location.search).get("token");
// A request that got no answer is sent again after this long.
const RETRY_MILLISECONDS = 1000;
// Whether a studio that was started later, and so has another token, now answers on this port.
let hasNewAddress = false;

function makeElement(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// Returns 16 random hexadecimal digits.
function makeId() {
  return Array.from(crypto.getRandomValues(new Uint8Array(8)), (byte) => byte.toString(16).padStart(2, "0")).join("");
}

const sleep = (milliseconds) => new Promise((resolve) => setTimeout(resolve, milliseconds));
const formatCount = (count, noun) => `${count} ${noun}${count === 1 ? "" : "s"}`;
const isTextField = (element) => element.matches?.("textarea, input:not([type]), input[type=number]");

// Returns the text with a capital and a full stop. A leading name, as in "helltaker:6" or "my.lp", keeps its case.
function toSentence(text) {
  return text.replace(/^\p{Ll}(?!\S*(:|[./]\w))/u, (letter) => letter.toUpperCase()).replace(/(?<![.!?])$/, ".");
}

// Puts a value into a field, unless the field has the focus: what the user is typing is newer than any answer.
function showInField(field, value) {
  if (document.activeElement !== field && field.value !== String(value)) field.value = value;
}

// The messages in the bar at the bottom, by topic. The topics "connection" and "storage" come with a download button.
// The topic "tip" is for a message that reports no problem.
const notices = new Map();

// Shows a message in place of the earlier one on its topic. An empty text only removes that one.
function notify(text, topic = "general") {
  if (text) notices.set(topic, toSentence(text));
  else if (!notices.delete(topic)) return;
  byId("notice-text").textContent = [...notices.values()].join(" ");
  byId("rescue").hidden = !notices.has("connection") && !notices.has("storage");
  byId("notice").classList.toggle("tip", notices.size === 1 && notices.has("tip"));
  byId("notice").hidden = notices.size === 0;
}

// An error that the server has reported. `encode_error` in streaming.py describes `kind` and `source`.
class ServerError extends Error {
  constructor({ error, kind, source }) {
    super(error);
    Object.assign(this, { kind, source });
  }
}

// A request has got no answer, so it is worth sending again.
class ConnectionError extends Error {
  constructor() {
    super("The studio does not answer.");
  }
}

// Sends a request, passes each result to `onResult`, and returns the last result. Aborting the signal ends the
// server's work. streaming.py describes the format of the answer.
async function callServer(route, fields, { signal, onResult = () => {}, onProgress = () => {} } = {}) {
  let last;
  for await (const message of readAnswer(route, fields, signal)) {
    signal?.throwIfAborted();
    if (message.done) {
      notify("", "connection");
      return last;
    }
    if (message.error) throw new ServerError(message);
    if (message.progress) {
      onProgress(message.progress);
    } else {
      last = message;
      onResult(message);
    }
  }
  throw new ConnectionError();
}

// Yields the messages of an answer. If the connection fails, they end early.
async function* readAnswer(route, fields, signal) {
  try {
    const request = { method: "POST", headers: { "X-Token": token }, body: JSON.stringify(fields), signal };
    const response = await fetch(`/api/${route}`, request);
    if (response.status === 400 || response.status === 413) yield { error: (await response.text()).trim() };
    hasNewAddress = response.status === 403;
    if (!response.ok) return;
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let partialLine = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (partialLine + chunk.value).split("\n");
      partialLine = lines.pop();
      yield* lines.filter(Boolean).map((line) => JSON.parse(line));
    }
  } catch {
    signal?.throwIfAborted();
  }
}

// Lets only the latest piece of work go on: `start` aborts the previous signal, and returns a new one.
class LatestOnly {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  start() {
    this.cancel();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }
}

// Calls a function once no request for it has come for a while. This keeps slow work out of a run of edits.
class Debouncer {
  #timer = null;

  constructor(work) {
    this.work = work;
  }

  get isWaiting() {
    return this.#timer !== null;
  }

  // Starts the pause again. A pause of 0 calls the function at once.
  request(milliseconds) {
    clearTimeout(this.#timer);
    this.#timer = setTimeout(() => this.flush(), milliseconds);
    if (milliseconds === 0) this.flush();
  }

  // Calls the function now, if it is waiting.
  flush() {
    if (!this.isWaiting) return;
    clearTimeout(this.#timer);
    this.#timer = null;
    this.work();
  }
}
