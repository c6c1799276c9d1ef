// Levels in and out: new, by file, by name and as text.
const files = {
  TYPING_MILLISECONDS: 300,
  timer: null,

  async open(fields) {
    await desk.change("open", () => ({ game: desk.document.game, ...fields }));
    if (fields.level && byId("notice").hidden) board.svg.focus({ preventScroll: true });
  },

  async openFile(file) {
    // One byte past the limit is enough for the server to refuse it.
    const bytes = new Uint8Array(await file.slice(0, settings.largest_file + 1).arrayBuffer());
    this.open({ name: file.name, file: btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join("")) });
  },

  // Text that is no level stays in the box, beside the last level that was one.
  readTyped() {
    clearTimeout(this.timer);
    return desk.whenSettled(async () => {
      const { typed } = desk.kept;
      if (typeof typed !== "string") return;
      try {
        const view = await ask("open", { game: desk.document.game, name: "Untitled", text: typed });
        const latest = desk.kept.typed;
        desk.kept.typed = null;
        desk.accept(view, "typing");
        if (latest !== typed) desk.remember({ typed: (byId("text").value = latest) });
      } catch (error) {
        byId("text-note").textContent = `This text is not on the board. ${sentence(error.message.replace("Untitled: ", ""))}`;
      }
    });
  },

  show() {
    const { typed, collection } = desk.kept;
    const text = typed ?? desk.document.text;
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

  // What would surprise whoever reads the file.
  warn() {
    const { problem, needs_a_budget: needsBudget } = desk.view;
    if (problem) notify(`${problem} The file differs from the board.`);
    else if (needsBudget && desk.document.budget === null) notify("The file has no budget, so it needs --budget to be solved.");
  },
};

for (const [name, title] of Object.entries(settings.games)) byId("new").add(new Option(title, name));
byId("names").append(...settings.names.map((name) => new Option("", name)));

byId("new").addEventListener("change", async ({ target }) => {
  const game = target.value;
  target.value = "";
  await desk.change("new", () => ({ game }));
  setMode("draw");
  board.svg.focus({ preventScroll: true });
});
byId("choose").addEventListener("click", () => byId("file").click());
byId("file").addEventListener("change", async ({ target }) => {
  if (target.files.length) await files.openFile(target.files[0]);
  target.value = "";
});
document.addEventListener("dragover", (event) => event.dataTransfer.types.includes("Files") && event.preventDefault());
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
  const { name, text } = desk.kept.collection;
  files.open({ name, text, number: target.selectedIndex + 1 });
});
byId("text").addEventListener("input", ({ target }) => {
  desk.remember({ typed: target.value });
  clearTimeout(files.timer);
  files.timer = setTimeout(() => files.readTyped(), files.TYPING_MILLISECONDS);
});
document.addEventListener("paste", (event) => {
  if (event.target.matches?.("input, textarea")) return;
  files.open({ name: "Untitled", text: event.clipboardData.getData("text") });
});
byId("copy").addEventListener("click", async () => {
  await files.readTyped();
  await navigator.clipboard.writeText(desk.document.text).then(() => files.warn(), () => byId("text").select());
});
byId("download").addEventListener("click", async () => {
  await files.readTyped();
  const href = URL.createObjectURL(new Blob([desk.document.text], { type: "text/plain" }));
  element("a", "", { href, download: desk.view.file_name }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60_000);
  files.warn();
});
