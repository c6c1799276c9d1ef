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
    return [...Map.groupBy(newestFirst, ({ id }) => id).values()].map(([newest]) => newest);
  }

  // Returns the summary of the draft that this tab showed last, or else that this browser showed last, if any.
  async findLast() {
    const summaries = await this.list();
    const cookie = document.cookie.match(`${DraftStorage.LAST_DRAFT_KEY}=(\\w+)`)?.[1];
    const ofThisTab = tryStorage(() => sessionStorage.getItem(DraftStorage.LAST_DRAFT_KEY));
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
    const releaseLock = stored && (await takeLock(id));
    try {
      let draft = stored && this.#readItem(DraftStorage.DRAFT_KEY + id);
      if (!draft || stored.time < time) ({ draft } = await callServer("drafts", { action: "load", id }));
      if (draft?.format !== 3) throw new Error("This version of tileplan cannot open that draft.");
      this.attach(draft, { id, fingerprint, releaseLock });
      this.#hasUnwrittenWork = Boolean(stored && !stored.isOnDisk);
      return draft;
    } catch (error) {
      releaseLock?.();
      throw error;
    }
  }

  // Makes a draft the current one, without storing it. This tab owns the draft if `releaseLock` is given.
  attach(draft, { id = null, fingerprint = null, releaseLock = null } = {}) {
    this.#writing.flush();
    this.#releaseLock?.();
    [this.#draft, this.id, this.#fingerprint, this.#releaseLock] = [draft, id, fingerprint, releaseLock];
    [this.#written, this.#hasUnwrittenWork] = ["", false];
    if (id) this.#rememberId();
  }

  // Stores a draft that has just been opened. If a stored one holds nothing but the same file, this takes its place.
  async add(draft) {
    const text = `${draft.pack.levels[0].game} ${draft.name} ${getFileText(draft)}`;
    const hash = [...text].reduce((sum, letter) => (Math.imul(sum, 31) + letter.codePointAt(0)) | 0, 0);
    const fingerprint = `${text.length} ${hash}`;
    this.#writing.flush();
    if (this.#isOwner && this.#fingerprint === fingerprint) {
      draft.previous = this.#draft.previous;
      this.#draft = draft;
    } else {
      const unedited = this.#listInBrowser().find((summary) => summary.fingerprint === fingerprint);
      const releaseLock = unedited && (await takeLock(unedited.id));
      this.attach(draft, { id: releaseLock && unedited.id, fingerprint, releaseLock });
    }
    if (!this.#isOwner) this.#takeNewId();
    this.#hasUnwrittenWork = true;
    this.#write();
  }

  // Stores the current draft. `hasNewWork` is false if no more than the selection, the mode or the brush has changed.
  save(hasNewWork) {
    if (hasNewWork) [this.#fingerprint, this.#hasUnwrittenWork] = [null, true];
    if (hasNewWork && !this.#isOwner) this.#takeNewId();
    const pause = this.#written.length > DraftStorage.MAX_QUICK_LENGTH ? DraftStorage.PAUSE_MILLISECONDS : 0;
    if (this.#isOwner) this.#writing.request(pause);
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
    const restart = `start the studio again with --port ${location.port || 80}`;
    const hasUncopiedWork = [...this.#uncopied.values()].some(({ hasWork }) => hasWork);
    let advice = "Your level is kept: start the studio again, and open its new address.";
    if (hasUncopiedWork && !this.#isInBrowser) {
      advice = "Your last changes are not stored: download the file.";
    } else if (hasNewAddress) {
      advice = "It has been started again: open its new address, where your draft is kept.";
    } else if (hasUncopiedWork && this.#draft.commands.some(({ type }) => type === "edit")) {
      advice = `Your last changes are only in this browser, and not yet in the file. To finish them, ${restart}.`;
    } else if (hasUncopiedWork) {
      advice = `Your last changes are only in this browser: download the file, or ${restart}.`;
    }
    notify(`The studio does not answer. ${advice}`, "connection");
  }

  get #isOwner() {
    return Boolean(this.#releaseLock);
  }

  // Nobody else knows the new id, so this tab owns it even before it has the lock.
  #takeNewId() {
    this.id = makeId();
    const lock = takeLock(this.id);
    this.#releaseLock = () => lock.then((release) => release?.());
    this.#rememberId();
  }

  #rememberId() {
    const year = 365 * 24 * 60 * 60;
    tryStorage(() => sessionStorage.setItem(DraftStorage.LAST_DRAFT_KEY, this.id));
    document.cookie = `${DraftStorage.LAST_DRAFT_KEY}=${this.id}; max-age=${year}; samesite=strict`;
  }

  #write() {
    const text = serializeDraft(this.#draft, Infinity);
    if (text !== this.#written) {
      const summary = this.#makeSummary();
      this.#isInBrowser = this.#writeInBrowser(summary, text);
      notify(
        this.#isInBrowser ? "" : "The browser's storage is full or switched off. Download the file to be safe.",
        "storage",
      );
      const hasWork = this.#hasUnwrittenWork || this.#uncopied.get(this.id)?.hasWork;
      this.#uncopied.set(this.id, { summary, draft: this.#draft, hasWork });
    }
    [this.#written, this.#hasUnwrittenWork] = [text, false];
    // While a command waits, a copy would only delay its answer, which is then written too.
    const awaitsAnswer = this.#draft.commands.some(({ isTransient }) => !isTransient);
    if (this.#uncopied.size && !awaitsAnswer)
      this.#copying ??= this.#copyToDisk().finally(() => (this.#copying = null));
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
      tryStorage(() => {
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

  // Copies each waiting draft, and again if it has changed meanwhile. One that fails is tried again at the next write.
  async #copyToDisk() {
    const tried = new Set();
    const findNext = () => [...this.#uncopied.values()].find((entry) => !tried.has(entry));
    let failure = "";
    for (let entry = findNext(); entry; entry = findNext()) {
      tried.add(entry);
      try {
        await this.#copy(entry);
      } catch (error) {
        if (error instanceof ConnectionError) return this.reportLostConnection();
        failure = `${toSentence(error.message)} Only a studio on this port will find it.`;
      }
    }
    notify(failure, "disk");
  }

  async #copy(entry) {
    const { summary } = entry;
    const { id } = summary;
    const text = findLongestJson(entry.draft, (json) => new Blob([json]).size < settings.largest_request - 10_000);
    if (!text) throw new Error(`The draft "${summary.title}" is too large to be saved on disk.`);
    await callServer("drafts", { action: "save", id, summary, draft: JSON.parse(text) });
    if (this.#uncopied.get(id) !== entry) return;
    this.#uncopied.delete(id);
    const key = DraftStorage.SUMMARY_KEY + id;
    const stored = this.#readItem(key);
    if (stored) tryStorage(() => localStorage.setItem(key, JSON.stringify({ ...stored, isOnDisk: true })));
  }

  #listInBrowser() {
    const keys = tryStorage(() => Object.keys(localStorage)) ?? [];
    return keys.filter((key) => key.startsWith(DraftStorage.SUMMARY_KEY)).flatMap((key) => this.#readItem(key) ?? []);
  }

  #readItem(key) {
    return tryStorage(() => JSON.parse(localStorage.getItem(key)));
  }

  #removeFromBrowser(id) {
    for (const key of [DraftStorage.SUMMARY_KEY, DraftStorage.DRAFT_KEY])
      tryStorage(() => localStorage.removeItem(key + id));
  }
}

// Takes the lock that makes this tab the owner of a draft. Returns the function that releases it, or null if another
// tab has it. This waits a moment, since after a reload the browser may still be releasing the old page's lock.
function takeLock(id) {
  return new Promise((resolve) => {
    const holdUntilReleased = () => new Promise((release) => resolve(release));
    const options = { signal: AbortSignal.timeout(300) };
    navigator.locks.request(DraftStorage.DRAFT_KEY + id, options, holdUntilReleased).catch(() => resolve(null));
  });
}

// Returns the result of a function that uses the browser's storage, or null if the storage is full or forbidden.
function tryStorage(useStorage) {
  try {
    return useStorage();
  } catch {
    return null;
  }
}

// Returns the JSON of a draft, with at most `depth` steps for undo and as many for redo.
function serializeDraft(draft, depth) {
  // The commands after one that opens another draft are not about this one.
  const opening = draft.commands.findIndex(({ opensDraft }) => opensDraft);
  const commands = draft.commands.slice(0, opening < 0 ? undefined : opening).filter(({ isTransient }) => !isTransient);
  const [past, future] = [draft.past, draft.future].map((steps) => (depth ? steps.slice(-depth) : []));
  return JSON.stringify({ ...draft, commands, past, future, group: past.length ? draft.group : null });
}

// Halves a draft's history until the function `accept` takes its JSON. Returns that JSON, or null if it takes none.
function findLongestJson(draft, accept) {
  for (let depth = Math.max(draft.past.length, draft.future.length); ; depth = Math.floor(depth / 2)) {
    const text = serializeDraft(draft, depth);
    if (accept(text)) return text;
    if (depth === 0) return null;
  }
}

const storage = new DraftStorage();
