// The current level, called the draft, with its undo history. The browser stores both, so that they survive a reload.
// The event "change" tells the rest of the page to redraw.
class Editor extends EventTarget {
  static STORAGE_KEY = `tileplan studio 1: ${Object.keys(settings.games)}`;
  static MAX_HISTORY = 200;

  // The server's latest answer about the level: its document, its picture and its brushes.
  view = settings.start;
  // What the browser stores. Existing drafts use these keys, so they must not change:
  //   run           the random id that the server had when this was stored; it is new at each start
  //   document      the current level
  //   past, future  the documents for undo and for redo
  //   mode          "draw" or "play"
  //   turn          the place in play mode: the list of moves `plan`, the number of moves `made`, and what is `picked`
  //   brush         the name of the selected brush
  //   typed         the text in the box "The file", if it has been edited but not yet opened as a level
  //   collection    the file that the level came from, if it has several levels
  state = { run: settings.run, document: settings.start.document, past: [], future: [], mode: "draw", turn: {} };
  #queue = new TaskQueue();
  #undoGroup = null;

  get document() {
    return this.state.document;
  }

  // Shows the first level: the stored draft, unless there is none or the studio was just started with a level.
  restore() {
    return this.#queue.add(async () => {
      const stored = this.#readStorage();
      if (!stored) return this.#open(settings.start, false);
      this.state = { ...stored, run: settings.run };
      if (stored.run !== settings.run && settings.was_asked_for) return this.#open(settings.start, true);
      try {
        this.#show(await callServer("edit", { document: this.document }));
      } catch (error) {
        this.#open(settings.start, true);
        this.save({ typed: stored.document.text });
        this.dispatchEvent(new Event("change"));
        throw new Error(`The last draft cannot be drawn, and is in the text box: ${error.message}`);
      }
    });
  }

  // Replaces the level with the server's answer to a request. `makeFields` is called once all earlier changes are
  // done, and may return null to send nothing.
  change(route, makeFields, undoGroup = null) {
    return this.#queue.add(async () => {
      const fields = makeFields();
      if (fields) this.accept(await callServer(route, fields), undoGroup);
    });
  }

  // Makes an answer of the server the current level. Successive changes with the same `undoGroup` are undone together.
  accept(view, undoGroup = null) {
    notify("");
    if (undoGroup === null || undoGroup !== this.#undoGroup) {
      if (this.#isDifferent(view)) this.#undoGroup = undoGroup;
      return this.#open(view, true);
    }
    this.#open(view, false);
  }

  undo() {
    return this.#moveInHistory("past", "future");
  }

  redo() {
    return this.#moveInHistory("future", "past");
  }

  // Opens the last document of the list `from`, and adds the current one to the list `to`.
  #moveInHistory(from, to) {
    return this.#queue.add(async () => {
      if (!this.state[from].length) return;
      const view = await callServer("edit", { document: this.state[from].at(-1) }).catch((error) => {
        // The game's rules may have changed since. Move the refused document to the front, so the next try skips it.
        if (error instanceof ServerError) this.state[from].unshift(this.state[from].pop());
        throw error;
      });
      this.state[from].pop();
      this.state[to].push(this.document);
      this.#undoGroup = null;
      notify("");
      this.#open(view, false);
    });
  }

  // Runs a function once all earlier changes are done.
  enqueue(work) {
    return this.#queue.add(work);
  }

  // Applies changes to `state`, and writes it to the browser's storage.
  save(changes = {}) {
    Object.assign(this.state, changes);
    const { past, future } = this.state;
    // If the storage is full, try again with half the history, and finally with none.
    for (let depth = Editor.MAX_HISTORY; depth >= 0.5; depth /= 2) {
      const recent = (list) => (depth < 1 ? [] : list.slice(-Math.floor(depth)));
      try {
        const text = JSON.stringify({ ...this.state, past: recent(past), future: recent(future) });
        for (const store of [sessionStorage, localStorage]) store.setItem(Editor.STORAGE_KEY, text);
        return;
      } catch {}
    }
    notify("The browser will not store this level, so download it before you reload.");
  }

  #isDifferent(view) {
    return JSON.stringify(view.document) !== JSON.stringify(this.document);
  }

  // Shows an answer of the server. If its level differs from the current one, play and typed text are reset.
  #open(view, canBeUndone) {
    const isNew = this.#isDifferent(view);
    if (canBeUndone && isNew) {
      this.state.past = [...this.state.past, this.document].slice(-Editor.MAX_HISTORY);
      this.state.future = [];
    }
    if (isNew) Object.assign(this.state, { turn: {}, typed: null });
    if ("collection" in view) this.state.collection = view.collection;
    this.#show(view);
  }

  #show(view) {
    this.view = view;
    this.save({ document: view.document });
    this.dispatchEvent(new Event("change"));
  }

  // sessionStorage has this tab's draft. localStorage is the fallback for a new tab, or the next start of the studio.
  #readStorage() {
    try {
      return JSON.parse(sessionStorage.getItem(Editor.STORAGE_KEY) ?? localStorage.getItem(Editor.STORAGE_KEY));
    } catch {
      return null;
    }
  }
}

const editor = new Editor();
const canBePlayed = () => !editor.view.free_cells && !editor.view.problem;
const isDrawing = () => Boolean(editor.document.drawing) && (editor.state.mode === "draw" || !canBePlayed());
