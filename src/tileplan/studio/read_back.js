// Has the server check that the file is read as the levels that the page shows, and mend it if not (see read_back.py).
// That takes time in a large pack, so it happens in a pause between edits, or else before a download.
const readBack = {
  // The pause is a second, and longer for a pack whose check would get in the way of the next edit.
  PAUSE_MILLISECONDS: 1000,
  MILLISECONDS_PER_LEVEL: 5,
  // The last pack that has been checked or needs no check, and the problem that was found with it, if any.
  checked: null,
  problem: "",
  request: null,
  pause: new Debouncer(() => readBack.check()),
  // The pack that the page last showed.
  seen: null,

  // Records that a pack needs no further check, because it has been checked or was just read from its text.
  accept(pack, problem = "") {
    Object.assign(this, { checked: pack, problem });
  },

  // Plans a check if the pack has changed.
  schedule() {
    const { pack, past } = editor.draft;
    if (pack === this.seen) return;
    this.seen = pack;
    if (pack === this.checked) return;
    if (past.length) this.pause.request(this.PAUSE_MILLISECONDS + this.MILLISECONDS_PER_LEVEL * pack.levels.length);
    else this.accept(pack);
  },

  // Checks the current pack, after any check that is under way. One that gets no answer is left to the next time.
  async check() {
    while (this.request) await this.request;
    const { draft } = editor;
    const { pack } = draft;
    if (pack === this.checked || draft.typed !== null) return;
    this.request = callServer("mend", { pack })
      .then((answer) => {
        if (pack === editor.draft.pack && !editor.isBusy) this.apply(answer);
        else this.seen = null; // the answer is out of date, so `schedule` must plan another check
      })
      .catch((error) => error instanceof ServerError && this.accept(pack, toSentence(error.message)))
      .finally(() => (this.request = null));
    await this.request;
    editor.publish();
  },

  apply({ levels: mended, head, tail, problem }) {
    const { draft } = editor;
    if (Object.keys(mended).length || head !== draft.pack.head || tail !== draft.pack.tail) {
      const levels = editor.levels.map((level, index) =>
        index in mended ? { id: level.id, ...mended[index] } : level,
      );
      amend(draft, { ...draft.pack, levels, head, tail });
    }
    this.accept(draft.pack, problem);
  },
};
