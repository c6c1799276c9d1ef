// Helpers for all parts of the page. The server joins the studio's files into one script, after views/follow.js,
// so a name at the top level of one file is visible in all the others.
const settings = JSON.parse(byId("settings").textContent);
const token = new URLSearchParams(location.search).get("token");

function makeElement(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

// Returns the text with a capital and a full stop. A leading name, as in "helltaker:6", keeps its case.
const toSentence = (text) => text.replace(/^\p{Ll}(?!\S*:)/u, (letter) => letter.toUpperCase()).replace(/(?<![.!])$/, ".");

// Returns an error's message without the line number in the level file, which is no help on the board.
const describeError = (error) => toSentence(error.message.replace(/^line \d+: /, ""));

// Shows an error at the top of the page. An empty text hides it.
function notify(text) {
  byId("notice").textContent = text && toSentence(text);
  byId("notice").hidden = !text;
}

// An error that the server has reported, as opposed to a lost connection. Its `kind`, if it has one, is "limit"
// (such as a timeout), "level" (an invalid level) or "other".
class ServerError extends Error {
  constructor(message, kind) {
    super(message);
    this.kind = kind;
  }
}

// Sends a request, passes each result to `onResult`, and returns the last result. Aborting the signal ends the
// server's work. streaming.py describes the format of the answer.
async function callServer(route, fields, { signal, onResult = () => {}, onProgress = () => {} } = {}) {
  let last;
  try {
    const request = { method: "POST", headers: { "X-Token": token }, body: JSON.stringify(fields), signal };
    const response = await fetch(`/api/${route}`, request);
    if (!response.ok) throw new ServerError((await response.text()).trim());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    let partialLine = "";
    for (let chunk = await reader.read(); !chunk.done; chunk = await reader.read()) {
      const lines = (partialLine + chunk.value).split("\n");
      partialLine = lines.pop();
      for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        signal?.throwIfAborted();
        if (message.done) return last;
        if (message.error) throw new ServerError(message.error, message.kind);
        if (message.progress) {
          onProgress(message.progress);
        } else {
          last = message;
          onResult(message);
        }
      }
    }
  } catch (error) {
    if (error instanceof ServerError || signal?.aborted) throw error;
  }
  throw new Error("The studio does not answer. Your level is kept: start it again, and open its new address.");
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

// A queue of asynchronous functions that run one after another, since each builds on the result of the last.
class TaskQueue {
  #last = Promise.resolve();

  add(work) {
    this.#last = this.#last.then(work).catch((error) => {
      if (error.name !== "AbortError") notify(error.message);
    });
    return this.#last;
  }
}
