// Keeps the drafts in two places. The browser's storage survives a reload even if the server has gone. The server's
// copy on disk survives a change of the port, for which the browser has separate storage.
//
// Each draft has a summary, for the list of recent drafts. Summaries are stored, so their keys must not change:
//   id, title, game, levels   `levels` is the number of levels
//   time, run                 when it was stored, and `settings.run` at that time
//   fingerprint               a hash of the file if the draft is still as it was opened, or else null
//   isOnDisk                  whether the copy on disk is as new as the one in the browser
//
// Only one tab owns a draft. Any other tab that shows it stores its first change as a new draft, so no tab ever
// overwrites the work of another.
class DraftStorage {
  static DRAFT_KEY = "tileplan draft ";
  static SUMMARY_KEY = "tileplan summary ";
  // The name of an item in sessionStorage, for this tab, and of a cookie, which all ports share.
  static LAST_DRAFT_KEY = "tileplan_last_draft";
  // Storing a draft that is longer than this would slow each edit down, so it waits for a pause.
  static MAX_QUICK_LENGTH = 50_000;
  static PAUSE_MILLISECONDS = 400;
  // After a reload, the browser may take a moment to release the old page's lock.
  static LOCK_MILLISECONDS = 300;

  // The id of the current draft, or null if it has never been stored.
  id = null;
  #draft = null;
  #fingerprint = null;
  #releaseLock = null;
  // The JSON of the current draft when it was last written, and whether it has had new work since.
  #written = "";
  #hasUnwrittenWork = false;
  #writing = new Debouncer(() => this.#write());
  #isInBrowser = true;
  // For each draft that has yet to be copied to disk, by its id: its `summary`, the `draft`, and whether it `hasWork`
  // that the old copy lacks.
  #uncopied = new Map();
  #copying = null;

  constructor() {
    addEventListener("pagehide", () => this.#writing.flush());
    document.addEventListener("visibilitychange", () => this.#writing.flush());
  }

  // Returns the summaries of the drafts whose game this studio offers, the newest first.
  async list() {
    const { summaries } = await callServer("drafts", { action: "list" }).catch(() => ({ summaries: [] }));
    const newestFirst = [...this.#listInBrowser(), ...summaries]
      .filter((summary) => Object.hasOwn(settings.games, summary?.game))
      .sort((one, other) => other.time - one.time);
    const seen = new Set();
    return newestFirst.filter(({ id }) => !seen.has(id) && seen.add(id));
  }

  // Returns the summary of the draft that this tab showed last, or else that this browser showed last, if any.
  async findLast() {
    const summaries = await this.list();
    const cookie = document.cookie.match(`${DraftStorage.LAST_DRAFT_KEY}=(\\w+)`)?.[1];
    const ofThisTab = attempt(() => sessionStorage.getItem(DraftStorage.LAST_DRAFT_KEY));
    const inBrowser = new Set(this.#listInBrowser().map(({ id }) => id));
    return (
      summaries.find(({ id }) => id === ofThisTab) ??
      summaries.find(({ id }) => id === cookie) ??
      summaries.find(({ id }) => inBrowser.has(id))
    );
  }

  // Returns a stored draft, and makes it the current one.
  async load({ id, time, fingerprint }) {
    this.#writing.flush();
    const stored = this.#readItem(DraftStorage.SUMMARY_KEY + id);
    let draft = stored && this.#readItem(DraftStorage.DRAFT_KEY + id);
    if (!draft || stored.time < time) ({ draft } = await callServer("drafts", { action: "load", id }));
    if (draft?.format !== 3) throw new Error("This version of tileplan cannot open that draft.");
    this.attach(draft, id, fingerprint);
    this.#hasUnwrittenWork = Boolean(stored && !stored.isOnDisk);
    if (stored) await this.#takeLock(AbortSignal.timeout(DraftStorage.LOCK_MILLISECONDS));
    this.#rememberId();
    return draft;
  }

  // Makes a draft the current one, without owning it or storing it.
  attach(draft, id = null, fingerprint = null) {
    this.#writing.flush();
    this.#releaseLock?.();
    [this.#draft, this.id, this.#fingerprint] = [draft, id, fingerprint];
    [this.#releaseLock, this.#written, this.#hasUnwrittenWork] = [null, "", false];
  }

  // Stores a draft that has just been opened, in place of any that holds nothing but the same file.
  add(draft) {
    const text = `${draft.pack.levels[0].game} ${draft.name} ${getFileText(draft)}`;
    const hash = [...text].reduce((sum, letter) => (Math.imul(sum, 31) + letter.codePointAt(0)) | 0, 0);
    const fingerprint = `${text.length} ${hash}`;
    const twins = this.#listInBrowser().filter((summary) => summary.fingerprint === fingerprint);
    if (twins.some(({ id }) => id === draft.previous)) draft.previous = this.#draft?.previous ?? null;
    this.attach(draft, null, fingerprint);
    this.#takeNewId();
    this.#hasUnwrittenWork = true;
    this.#write();
    for (const { id } of twins) this.delete(id).catch(() => {});
  }

  // Stores the current draft. `hasNewWork` is false if no more than the selection, the mode or the brush has changed.
  save(hasNewWork) {
    if (hasNewWork) [this.#fingerprint, this.#hasUnwrittenWork] = [null, true];
    if (hasNewWork && !this.#releaseLock) this.#takeNewId();
    const pause = this.#written.length > DraftStorage.MAX_QUICK_LENGTH ? DraftStorage.PAUSE_MILLISECONDS : 0;
    if (this.#releaseLock) this.#writing.request(pause);
  }

  async delete(id) {
    this.#uncopied.delete(id);
    this.#removeFromBrowser(id);
    await callServer("drafts", { action: "delete", id });
  }

  // Waits for the copies that are under way, and returns whether the current draft is now stored anywhere.
  async flush() {
    this.#writing.flush();
    await this.#copying;
    return this.#isInBrowser || !this.#uncopied.has(this.id);
  }

  // Tells the user that the server has gone, and where their work is.
  reportLostConnection() {
    this.#writing.flush();
    let advice = "Your level is kept: start the studio again, and open its new address.";
    if ([...this.#uncopied.values()].some(({ hasWork }) => hasWork)) {
      const port = location.port || 80;
      advice = this.#isInBrowser
        ? `Your last changes are only in this browser: download the file, or start the studio again with --port ${port}.`
        : "Your last changes are not stored: download the file.";
    }
    notify(`The studio does not answer. ${advice}`, "connection");
  }

  #takeNewId() {
    this.id = makeId();
    this.#releaseLock = () => {}; // nobody else knows the id, so this tab owns it even before it has the lock
    this.#takeLock();
    this.#rememberId();
  }

  // Takes the lock that makes this tab the owner of the current draft, or gives up when the signal aborts.
  #takeLock(signal) {
    const { id } = this;
    return new Promise((resolve) => {
      const hold = () => {
        resolve();
        if (id === this.id) return new Promise((release) => (this.#releaseLock = release));
      };
      navigator.locks.request(DraftStorage.DRAFT_KEY + id, { signal }, hold).catch(resolve);
    });
  }

  #rememberId() {
    const year = 365 * 24 * 60 * 60;
    attempt(() => sessionStorage.setItem(DraftStorage.LAST_DRAFT_KEY, this.id));
    document.cookie = `${DraftStorage.LAST_DRAFT_KEY}=${this.id}; max-age=${year}; samesite=strict`;
  }

  #write() {
    const text = findLongestJson(this.#draft, () => true);
    if (text !== this.#written) {
      const summary = this.#makeSummary();
      this.#isInBrowser = this.#writeInBrowser(summary, text);
      notify(this.#isInBrowser ? "" : "The browser's storage is full or switched off. Download the file to be safe.", "storage");
      const hasWork = this.#hasUnwrittenWork || this.#uncopied.get(this.id)?.hasWork;
      this.#uncopied.set(this.id, { summary, draft: this.#draft, hasWork });
    }
    [this.#written, this.#hasUnwrittenWork] = [text, false];
    if (this.#uncopied.size) this.#copying ??= this.#copyToDisk().finally(() => (this.#copying = null));
  }

  #makeSummary() {
    const { name, pack } = this.#draft;
    const [{ game, title }, levels] = [pack.levels[0], pack.levels.length];
    const [time, fingerprint] = [Date.now(), this.#fingerprint];
    return { id: this.id, title: (levels > 1 && name) || title, game, levels, time, run: settings.run, fingerprint };
  }

  // If the storage is full, this first removes other drafts that are also on disk, and then shortens the history.
  #writeInBrowser(summary, wholeText) {
    const write = (text) =>
      attempt(() => {
        localStorage.setItem(DraftStorage.DRAFT_KEY + summary.id, text);
        localStorage.setItem(DraftStorage.SUMMARY_KEY + summary.id, JSON.stringify(summary));
        return true;
      });
    if (write(wholeText)) return true;
    const removable = this.#listInBrowser().filter(({ id, isOnDisk }) => isOnDisk && id !== summary.id);
    for (const { id } of removable.sort((one, other) => one.time - other.time)) {
      this.#removeFromBrowser(id);
      if (write(wholeText)) return true;
    }
    return Boolean(findLongestJson(this.#draft, write));
  }

  async #copyToDisk() {
    while (this.#uncopied.size) {
      const [[id, entry]] = this.#uncopied;
      try {
        const fits = (text) => new Blob([text]).size < settings.largest_request - 10_000;
        const draft = JSON.parse(findLongestJson(entry.draft, fits));
        await callServer("drafts", { action: "save", id, summary: entry.summary, draft });
      } catch (error) {
        if (error instanceof ConnectionError) this.reportLostConnection();
        else notify(`${toSentence(error.message)} Only a studio on this port will find it.`, "disk");
        return;
      }
      notify("", "disk");
      if (this.#uncopied.get(id) !== entry) continue; // the draft has changed meanwhile
      this.#uncopied.delete(id);
      const key = DraftStorage.SUMMARY_KEY + id;
      if (this.#readItem(key)) attempt(() => localStorage.setItem(key, JSON.stringify({ ...this.#readItem(key), isOnDisk: true })));
    }
  }

  #listInBrowser() {
    const keys = attempt(() => Object.keys(localStorage)) ?? [];
    return keys.filter((key) => key.startsWith(DraftStorage.SUMMARY_KEY)).flatMap((key) => this.#readItem(key) ?? []);
  }

  #readItem(key) {
    return attempt(() => JSON.parse(localStorage.getItem(key)));
  }

  #removeFromBrowser(id) {
    for (const key of [DraftStorage.SUMMARY_KEY, DraftStorage.DRAFT_KEY]) attempt(() => localStorage.removeItem(key + id));
  }
}

// Returns the result of a function that uses the browser's storage, or null if the storage is full or forbidden.
function attempt(useStorage) {
  try {
    return useStorage();
  } catch {
    return null;
  }
}

// Returns the JSON of a draft, with as much of its history as the function `accept` allows, or null if even the
// JSON without any history is refused.
function findLongestJson(draft, accept) {
  // The commands after one that opens another draft are not about this one.
  const opening = draft.commands.findIndex(({ opensDraft }) => opensDraft);
  const commands = draft.commands.slice(0, opening < 0 ? undefined : opening).filter(({ isTransient }) => !isTransient);
  for (let depth = Math.max(draft.past.length, draft.future.length); depth > 0; depth >>= 1) {
    const text = JSON.stringify({ ...draft, commands, past: draft.past.slice(-depth), future: draft.future.slice(-depth) });
    if (accept(text)) return text;
  }
  const text = JSON.stringify({ ...draft, commands, past: [], future: [], group: null });
  return accept(text) ? text : null;
}

const storage = new DraftStorage();
