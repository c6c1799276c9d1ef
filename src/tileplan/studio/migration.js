// Turns what a studio of format 2 has stored into drafts. That format has one item for each set of games, both in
// localStorage and, for each tab, in sessionStorage. The item has these keys:
//   document             the level, as a `Document` without an outline
//   past, future         whole documents, for undo and for redo
//   collection           the `name` and the `text` of the file that the level came from, and its `number` there
//   turn                 the player's moves
//   typed, mode, brush   as in a draft, except that `typed` is the text of the one level
// Returns whether there was such an item.
async function migrateOldDrafts() {
  const key = `tileplan studio 1: ${Object.keys(settings.games)}`;
  const stores = attempt(() => [localStorage, sessionStorage]) ?? [];
  let hasMigrated = false;
  // This tab's own item comes last, so that it becomes the current draft.
  for (const text of new Set(stores.map((store) => store.getItem(key)))) {
    const old = attempt(() => JSON.parse(text));
    if (!old?.document) continue;
    hasMigrated = true;
    let isStored = true;
    for (const draft of await convertOldDraft(old)) {
      storage.attach(draft);
      storage.save(true);
      isStored &&= await storage.flush();
    }
    for (const store of stores) {
      if (isStored && store.getItem(key) === text) store.removeItem(key);
    }
  }
  return hasMigrated;
}

// Returns the drafts for an old item. Its collection is a draft of its own if the level does not belong into it.
async function convertOldDraft(old) {
  const id = makeId();
  const makePack = (level) => ({ levels: [{ ...level, id, gap: null }], head: "", tail: "", separator: "\n" });
  const draft = makeDraft({ pack: makePack(old.document) });
  Object.assign(draft, { typed: old.typed ?? null, mode: old.mode, brush: old.brush, turns: { [id]: old.turn ?? {} } });
  const drafts = [draft];

  if (old.collection) {
    const { name, text, number } = old.collection;
    const { game, title, budget, drawing } = old.document;
    const collection = await callServer("open", { name, text, game }).then(makeDraft, (error) => {
      if (error instanceof ConnectionError) throw error;
      return { ...makeDraft({ pack: makePack(old.document), name }), typed: text };
    });
    const level = collection.pack.levels[number - 1];
    // A level without a title in its file was given one such as "maps:3".
    const isSameLevel = level?.game === game && (level.title ? level.title === title : title.endsWith(`:${number}`));
    if (isSameLevel && draft.typed === null) {
      let edited = { ...level, id, drawing };
      if (drawing) edited = (await callServer("edit", { document: edited, edit: "rewrite" })).document;
      if (budget !== edited.budget) edited = (await callServer("edit", { document: edited, edit: "budget", budget })).document;
      const levels = collection.pack.levels.with(number - 1, { ...edited, id });
      Object.assign(draft, { name, pack: { ...collection.pack, levels } });
    } else {
      drafts.unshift(collection);
    }
  }

  for (const list of ["past", "future"]) {
    const states = [...(old[list] ?? []).map((level) => ({ pack: makePack(level), selected: id, typed: null })), draft];
    draft[list] = states.slice(1).map((from, index) => makeStep(from, states[index]));
  }
  return drafts;
}
