// Opening a level (a new one, a file, a name or a text), and copying or downloading it.
const files = {
  // The text box is read once the user has not typed for this long.
  TYPING_MILLISECONDS: 300,
  timer: null,
  // The `editor.state.collection` that the menu "others" lists now. The menu is rebuilt only when that changes.
  listed: undefined,

  async open(fields) {
    await editor.change("open", () => ({ game: editor.document.game, ...fields }));
    if (fields.level && byId("notice").hidden) board.svg.focus({ preventScroll: true });
  },

  async openFile(file) {
    // One byte past the limit is enough for the server to refuse it.
    const bytes = new Uint8Array(await file.slice(0, settings.largest_file + 1).arrayBuffer());
    this.open({ name: file.name, file: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) });
  },

  // Opens what has been typed into the text box. If it cannot be opened, the box and the board stay as they are.
  readTyped() {
    clearTimeout(this.timer);
    return editor.enqueue(async () => {
      const { typed } = editor.state;
      if (typeof typed !== "string") return;
      try {
        const view = await callServer("open", { game: editor.document.game, name: "Untitled", text: typed });
        const latest = editor.state.typed;
        editor.state.typed = null;
        editor.accept(view, "typing");
        // The user may have typed on while the server was busy.
        if (latest !== typed) {
          byId("text").value = latest;
          editor.save({ typed: latest });
        }
      } catch (error) {
        byId("text-note").textContent = `This text is not on the board. ${toSentence(error.message.replace("Untitled: ", ""))}`;
      }
    });
  },

  show() {
    const { typed, collection } = editor.state;
    const text = typed ?? editor.document.text;
    if (byId("text").value !== text.replace(/\r\n?/g, "\n")) byId("text").value = text;
    byId("text-note").textContent = typeof typed === "string" ? "This text is not on the board." : "";
    byId("others").hidden = !collection;
    if (collection !== this.listed) {
      this.listed = collection;
      const titles = collection?.titles ?? [];
      byId("others").replaceChildren(...titles.map((title, index) => new Option(`${index + 1}: ${title}`)));
    }
    byId("others").selectedIndex = (collection?.number ?? 0) - 1;
  },

  // Warns if the copied or downloaded text differs from the board, or lacks a budget that its game needs.
  warn() {
    const { problem, needs_a_budget: needsBudget } = editor.view;
    if (problem) notify(`${problem} The file differs from the board.`);
    else if (needsBudget && editor.document.budget === null) notify("The file has no budget, so it needs --budget to be solved.");
  },
};

for (const [name, title] of Object.entries(settings.games)) byId("new").add(new Option(title, name));
byId("names").append(...settings.names.map((name) => new Option("", name)));

byId("new").addEventListener("change", async ({ target }) => {
  const game = target.value;
  target.value = "";
  await editor.change("new", () => ({ game }));
  setMode("draw");
  board.svg.focus({ preventScroll: true });
});
byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await files.openFile(target.files[0]);
  target.value = "";
});
document.addEventListener("dragover", (event) => {
  if (event.dataTransfer.types.includes("Files")) event.preventDefault();
});
document.addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  files.openFile(event.dataTransfer.files[0]);
});
byId("named").addEventListener("submit", (event) => {
  event.preventDefault();
  files.open({ level: byId("name").value });
});
byId("others").addEventListener("change", ({ target }) => {
  const { name, text } = editor.state.collection;
  files.open({ name, text, number: target.selectedIndex + 1 });
});
byId("text").addEventListener("input", ({ target }) => {
  editor.save({ typed: target.value });
  clearTimeout(files.timer);
  files.timer = setTimeout(() => files.readTyped(), files.TYPING_MILLISECONDS);
});
document.addEventListener("paste", (event) => {
  if (event.target.matches?.("input, textarea")) return;
  files.open({ name: "Untitled", text: event.clipboardData.getData("text") });
});
byId("copy").addEventListener("click", async () => {
  await files.readTyped();
  await navigator.clipboard.writeText(editor.document.text).then(() => files.warn(), () => byId("text").select());
});
byId("download").addEventListener("click", async () => {
  await files.readTyped();
  const href = URL.createObjectURL(new Blob([editor.document.text], { type: "text/plain" }));
  makeElement("a", "", { href, download: editor.view.file_name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  files.warn();
});
