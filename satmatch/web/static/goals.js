// Step 2: what matters, and in which order.

import {
  announce,
  button,
  card,
  element,
  field,
  foldingCard,
  link,
  note,
  numberInput,
  pagedTable,
} from "./dom.js";
import { row, select, small, tableRow, tick, title } from "./dom.js";
import { fileChooser } from "./files.js";
import { hasUnfinishedRule, rulesCard } from "./rules.js";
import { redraw, setGoals, startRun, state } from "./store.js";
import { GOALS, goalLabel, number, STABILITIES } from "./words.js";

export function goalsScreen() {
  if (!state.reading?.ready) {
    return [
      title("Files come first"),
      note("Add your files, and settle any questions about them."),
      row(link("Go to files", "#files", { class: "button primary" })),
    ];
  }
  dropWhatNoLongerApplies();
  const running = state.runs.find((run) => run.running);
  const solve = () =>
    [...document.querySelectorAll("input[type=number]")].every((input) => input.reportValidity()) &&
    !hasUnfinishedRule() &&
    startRun();
  const timeLimit = numberInput(state.goals.time_limit, (seconds) => setGoals({ time_limit: seconds }), {
    id: "time-limit",
    min: 1,
    placeholder: "no limit",
  });
  return [
    title("Say what matters"),
    note("These settings suit most allocations. You can come back, change them, and compare the results."),
    element("div", { class: "pair" }, goalsCard(), fairnessCard()),
    rulesCard(),
    !state.reading.roommates && seatsCard(),
    secondRoundCard(),
    element(
      "div",
      { class: "row next" },
      element("label", {}, "Search for at most ", timeLimit, " seconds"),
      running
        ? link(`See run ${running.number}, which is still going`, `#results/${running.number}`, {
            class: "button",
          })
        : button("Find the allocation", solve, { class: "primary", id: "solve" }),
    ),
  ];
}

const applies = (name) => !GOALS[name]?.[state.reading.roommates ? "needsPlaces" : "needsRoommates"];

// The files, or the runs, may have changed since the goals were chosen.
function dropWhatNoLongerApplies() {
  const { objectives, previous } = state.goals;
  if (!objectives.every(applies)) {
    const swapped = objectives.map((name) => (applies(name) ? name : (GOALS[name].counterpart ?? name)));
    setGoals({ objectives: [...new Set(swapped)].filter(applies) });
  }
  if (previous !== null && !(previous in earlierResults())) setGoals(withPrevious(null));
}

function update(edits) {
  setGoals(edits);
  redraw();
}

function goalsCard() {
  const { objectives } = state.goals;
  const reorder = (names) => {
    update({ objectives: names, ...(names.includes("min-changes") ? {} : { previous: null }) });
    announce(`Goals: ${names.map(goalLabel).join("; then ") || "none"}.`);
  };
  const items = objectives.map((name, index) => {
    const others = objectives.toSpliced(index, 1);
    const action = (text, verb, names, disabled) =>
      button(text, () => reorder(names), {
        class: "small",
        id: `${verb}-${name}`,
        "aria-label": `${text}: ${goalLabel(name)}`,
        disabled,
      });
    return element(
      "li",
      {},
      element("span", {}, `${index + 1}. ${goalLabel(name)}`, small(GOALS[name]?.hint)),
      action("Up", "up", others.toSpliced(index - 1, 0, name), index === 0),
      action("Down", "down", others.toSpliced(index + 1, 0, name), index === others.length),
      action("Remove", "remove", others),
    );
  });
  const elsewhere = ["min-changes", "min-blocking-pairs"]; // chosen under Second round and Fairness
  const offered = Object.keys(GOALS).filter(
    (name) => applies(name) && ![...objectives, ...elsewhere].includes(name),
  );
  const chooser = select(Object.fromEntries(offered.map((name) => [name, goalLabel(name)])), null, () => {}, {
    id: "new-goal",
    "aria-label": "Another goal",
  });
  return card("Goals, most important first", [
    note("A later goal only chooses among the allocations that are best for those above it."),
    element("ol", { class: "items", id: "goal-list", tabindex: -1 }, items),
    offered.length > 0 &&
      element(
        "div",
        { class: "row adding" },
        chooser,
        button("Add goal", () => reorder([...objectives, chooser.value]), { id: "add-goal" }),
      ),
  ]);
}

function fairnessCard() {
  const { stability } = state.goals;
  const choice = ([name, { label, hint }]) =>
    tick(label, hint, {
      type: "radio",
      name: "stability",
      id: `stability-${name}`,
      checked: name === stability,
      onchange: () => setGoals({ stability: name }),
    });
  const kinds = Object.entries(STABILITIES);
  const meaning = state.reading.roommates
    ? "Two people have a fair complaint if both would rather share with each other."
    : "Someone has a fair complaint if a place that they prefer has a free seat, or took a person whom it ranks lower.";
  const rare = element(
    "details",
    { open: STABILITIES[stability].isRare },
    element("summary", { class: "minor" }, "Stricter kinds"),
    kinds.filter(([, kind]) => kind.isRare).map(choice),
  );
  return card("Fairness", [
    note(meaning),
    element(
      "fieldset",
      { "aria-label": "Fairness" },
      kinds.filter(([, kind]) => !kind.isRare).map(choice),
      rare,
    ),
  ]);
}

function seatsCard() {
  const { places, format, totals } = state.reading;
  const current = (place) =>
    (format === "tables" && state.goals.seats.find(({ name }) => name === place.name)) || place;
  const total = element("span", { class: "note" });
  const showTotal = () => {
    const seats = places.reduce((sum, place) => sum + current(place).seats, 0);
    total.textContent = ` ${number(seats)} seats for ${number(totals.people)} people`;
  };
  const box = (place, key) => {
    if (format !== "tables") return number(place[key]);
    const onnumber = (value) => {
      const { name, seats, minimum } = { ...current(place), [key]: value };
      const isChanged = seats !== place.seats || minimum !== place.minimum;
      setGoals({
        seats: [
          ...state.goals.seats.filter((each) => each.name !== name),
          ...(isChanged ? [{ name, seats, minimum }] : []),
        ],
      });
      showTotal();
    };
    return numberInput(current(place)[key], onnumber, {
      required: true,
      "aria-label": `${place.name}: ${key}`,
    });
  };
  const forAll = {
    seats: numberInput(null, () => {}, { id: "all-seats" }),
    minimum: numberInput(null, () => {}, { id: "all-minimum" }),
  };
  const applyToAll = () => {
    if (!Object.values(forAll).every((input) => input.reportValidity())) return;
    const typed = (key, otherwise) => (forAll[key].value === "" ? otherwise : Number(forAll[key].value));
    update({
      seats: places.map(current).map(({ name, seats, minimum }) => ({
        name,
        seats: typed("seats", seats),
        minimum: typed("minimum", minimum),
      })),
    });
    announce("Applied to every place.");
  };
  showTotal();
  const content = [
    format === "tables"
      ? element(
          "div",
          { class: "row fields" },
          field("Seats", forAll.seats),
          field("Minimum", forAll.minimum),
          button("Apply to every place", applyToAll, { id: "apply-to-all" }),
          button("Go back to the files' numbers", () => update({ seats: [] }), { id: "reset-seats" }),
        )
      : note("An instance file holds its own seats. To change them, edit the file."),
    pagedTable({
      id: "seats",
      headings: ["Place", "Seats", "Minimum"],
      items: places,
      textOf: ({ name }) => name,
      rowOf: (place) => tableRow([place.name, box(place, "seats"), box(place, "minimum")]),
      searchLabel: "Find a place",
      pageSize: 15,
    }),
    tick("A place that cannot reach its minimum may close", "Otherwise every place must reach it.", {
      id: "allow-closing",
      checked: state.goals.allow_closing,
      onchange: ({ target }) => setGoals({ allow_closing: target.checked }),
    }),
  ];
  return foldingCard(
    "seats-card",
    ["Seats and minimums ", total],
    content,
    state.goals.seats.length > 0 || totals.seats < totals.people,
  );
}

function earlierResults() {
  const file = state.files.find(({ part }) => part === "previous");
  const runs = state.runs
    .filter(({ outcome }) => outcome?.at_rank)
    .map((run) => [run.number, `Run ${run.number}`]);
  return { ...Object.fromEntries(runs), ...(file && { file: file.name }) };
}

// Moving few comes straight after placing many, unless the user has put it elsewhere.
function withPrevious(previous) {
  const { objectives } = state.goals;
  if (previous === null) return { previous, objectives: objectives.filter((name) => name !== "min-changes") };
  if (objectives.includes("min-changes")) return { previous };
  return {
    previous,
    objectives: objectives.toSpliced(objectives[0] === "max-size" ? 1 : 0, 0, "min-changes"),
  };
}

function secondRoundCard() {
  const choose = (value) => update(withPrevious(value === "" ? null : Number(value) || value));
  const results = earlierResults();
  const chooser = select({ "": "None", ...results }, state.goals.previous, choose, { id: "previous" });
  const content = [
    note(
      "If an allocation has gone out and things have changed since, satmatch can move as few people as possible.",
    ),
    element(
      "div",
      { class: "row fields" },
      field("Earlier result", chooser),
      fileChooser("Add a workbook from an earlier run", { part: "previous", onadded: () => choose("file") }),
    ),
  ];
  return foldingCard(
    "second-round",
    "Second round",
    content,
    state.goals.previous !== null || "file" in results,
  );
}
