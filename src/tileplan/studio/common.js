// What all parts of the page share. They are joined into one script, after the replay page's helpers.
const settings = JSON.parse(byId("settings").textContent);
const token = new URLSearchParams(location.search).get("token");

function element(tag, text = "", properties = {}) {
  return Object.assign(document.createElement(tag), { textContent: text }, properties);
}

const sentence = (text) => text.replace(/^\p{Ll}(?!\S*:)/u, (letter) => letter.toUpperCase()).replace(/(?<![.!])$/, ".");

// A line of the file says nothing to someone who paints.
const causeOf = (error) => sentence(error.message.replace(/^line \d+: /, ""));

function notify(text) {
  byId("notice").textContent = text && sentence(text);
  byId("notice").hidden = !text;
}

// The server's answer that it cannot, as against no answer at all.
class Refusal extends Error {
  constructor(message, kind) {
    super(message);
    this.kind = kind;
  }
}

// Sends a request, hands each message to `hear`, and returns the last one. Aborting ends the server's work.
async function ask(route, fields, { signal, hear = () => {}, progress = () => {} } = {}) {
  let last;
  try {
    const request = { method: "POST", headers: { "X-Token": token }, body: JSON.stringify(fields), signal };
    const response = await fetch(`/api/${route}`, request);
    if (!response.ok) throw new Refusal((await response.text()).trim());
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let rest = "", chunk; !(chunk = await reader.read()).done; ) {
      const lines = (rest + chunk.value).split("\n");
      rest = lines.pop();
      for (const message of lines.filter(Boolean).map((line) => JSON.parse(line))) {
        signal?.throwIfAborted();
        if (message.done) return last;
        if (message.error) throw new Refusal(message.error, message.kind);
        if (message.progress) progress(message.progress);
        else hear((last = message));
      }
    }
  } catch (error) {
    if (error instanceof Refusal || signal?.aborted) throw error;
  }
  throw new Error("The studio does not answer. Your level is kept: start it again, and open its new address.");
}

// Work of which only the newest counts.
class Newest {
  #controller = new AbortController();

  cancel() {
    this.#controller.abort();
  }

  begin() {
    this.cancel();
    this.#controller = new AbortController();
    return this.#controller.signal;
  }
}

// Work that must be done in order, since each piece builds on the last.
class Queue {
  #last = Promise.resolve();

  add(work) {
    this.#last = this.#last.then(work).catch((error) => error.name === "AbortError" || notify(error.message));
    return this.#last;
  }
}
