// The level at hand, with its history. All of it is stored, so that a reload loses nothing.
class Desk extends EventTarget {
  static KEY = `tileplan studio 1: ${Object.keys(settings.games)}`;
  static DEEPEST = 200;

  // The server's last word on the level: its document, its picture and its brushes.
  view = settings.start;
  kept = { run: settings.run, document: settings.start.document, past: [], future: [], mode: "draw", turn: {} };
  #queue = new Queue();
  #stroke = null;

  get document() {
    return this.kept.document;
  }

  // A tab's own store comes first. The browser's is for a new tab, and for the next start of the studio.
  resume() {
    return this.#queue.add(async () => {
      const stored = this.#stored();
      if (!stored) return this.#open(settings.start, false);
      this.kept = { ...stored, run: settings.run };
      if (stored.run !== settings.run && settings.was_asked_for) return this.#open(settings.start, true);
      try {
        this.#show(await ask("edit", { document: this.document }));
      } catch (error) {
        this.#open(settings.start, true);
        this.remember({ typed: stored.document.text });
        this.dispatchEvent(new Event("change"));
        throw new Error(`The last draft cannot be drawn, and is in the text box: ${error.message}`);
      }
    });
  }

  // Replaces the level with what the server answers. `request` is called when its turn has come.
  // Changes with the same `stroke` are undone together.
  change(route, request, stroke = null) {
    return this.#queue.add(async () => {
      const fields = request();
      if (fields) this.accept(await ask(route, fields), stroke);
    });
  }

  accept(view, stroke = null) {
    notify("");
    if (stroke === null || stroke !== this.#stroke) {
      if (this.#differs(view)) this.#stroke = stroke;
      return this.#open(view, true);
    }
    this.#open(view, false);
  }

  travel(from, to) {
    return this.#queue.add(async () => {
      if (!this.kept[from].length) return;
      const view = await ask("edit", { document: this.kept[from].at(-1) }).catch((error) => {
        // A draft for rules that have changed since must not bar the way to older ones.
        if (error instanceof Refusal) this.kept[from].unshift(this.kept[from].pop());
        throw error;
      });
      this.kept[from].pop();
      this.kept[to].push(this.document);
      this.#stroke = null;
      notify("");
      this.#open(view, false);
    });
  }

  whenSettled(work) {
    return this.#queue.add(work);
  }

  remember(changes = {}) {
    Object.assign(this.kept, changes);
    const { past, future } = this.kept;
    // A full store gets less history.
    for (let depth = Desk.DEEPEST; depth >= 0.5; depth /= 2) {
      const recent = (list) => (depth < 1 ? [] : list.slice(-Math.floor(depth)));
      try {
        const text = JSON.stringify({ ...this.kept, past: recent(past), future: recent(future) });
        for (const store of [sessionStorage, localStorage]) store.setItem(Desk.KEY, text);
        return;
      } catch {}
    }
    notify("The browser will not store this level, so download it before you reload.");
  }

  #differs(view) {
    return JSON.stringify(view.document) !== JSON.stringify(this.document);
  }

  #open(view, canBeUndone) {
    const isNew = this.#differs(view);
    if (canBeUndone && isNew) {
      this.kept.past = [...this.kept.past, this.document].slice(-Desk.DEEPEST);
      this.kept.future = [];
    }
    if (isNew) Object.assign(this.kept, { turn: {}, typed: null });
    if ("collection" in view) this.kept.collection = view.collection;
    this.#show(view);
  }

  #show(view) {
    this.view = view;
    this.remember({ document: view.document });
    this.dispatchEvent(new Event("change"));
  }

  #stored() {
    try {
      return JSON.parse(sessionStorage.getItem(Desk.KEY) ?? localStorage.getItem(Desk.KEY));
    } catch {
      return null;
    }
  }
}

const desk = new Desk();
const canBePlayed = () => !desk.view.free_cells && !desk.view.problem;
const isDrawing = () => Boolean(desk.document.drawing) && (desk.kept.mode === "draw" || !canBePlayed());
