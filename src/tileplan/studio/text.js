// The box "The file", which shows the text of the whole pack and lets the user edit it.
const textBox = {
  // The browser takes long to lay out a text of more than this length, so such a text is dimmed until the user
  // pauses or turns to the box.
  MAX_QUICK_LENGTH: 10_000,
  PAUSE_MILLISECONDS: 1500,
  field: byId("text"),
  updating: new Debouncer(() => textBox.update()),
  // The draft that the box was last asked to show, and its pack, typed text and selection at that time.
  draft: null,
  shown: [],
  scrolledTo: null,
  // All that is typed while the box keeps the focus is undone together.
  group: makeId(),

  show() {
    const { draft, textError } = editor;
    const { pack, typed, selected } = draft;
    byId("text-note").textContent = textError
      ? `This text is not on the board. ${toSentence(textError)}`
      : readBack.problem;
    if ([pack, typed, selected].every((part, index) => part === this.shown[index])) return;
    this.shown = [pack, typed, selected];
    const canWait =
      this.field.textLength > this.MAX_QUICK_LENGTH && draft === this.draft && document.activeElement !== this.field;
    this.draft = draft;
    this.field.ariaBusy = String(canWait);
    this.updating.request(canWait ? this.PAUSE_MILLISECONDS : 0);
  },

  // The draft's text is what the user has typed until another edit changes it, so typing is never overwritten.
  update() {
    const { field } = this;
    const [old, text] = [field.value, getFileText(editor.draft).replace(/\r\n?/g, "\n")];
    if (old !== text) {
      // Replacing only the part that differs leaves the caret and the scrollbar where they are.
      const [atStart, atEnd] = countCommonEnds(old, text);
      field.setRangeText(text.slice(atStart, text.length - atEnd), atStart, old.length - atEnd, "preserve");
    }
    if (this.scrolledTo !== editor.draft.selected && document.activeElement !== field) {
      field.scrollTop = countLinesAbove(editor.level) * parseFloat(getComputedStyle(field).lineHeight);
    }
    this.scrolledTo = editor.draft.selected;
    field.ariaBusy = "false";
  },
};

textBox.field.addEventListener("input", ({ target }) => editor.type(target.value));
textBox.field.addEventListener("focus", () => (textBox.group = makeId()));
for (const type of ["pointerenter", "focus"]) textBox.field.addEventListener(type, () => textBox.updating.flush());
