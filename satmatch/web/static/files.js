// Step 1: the files, and how they were read.

import {
  announce,
  bullets,
  button,
  card,
  element,
  field,
  figures,
  foldingCard,
  link,
  note,
  numberInput,
} from "./dom.js";
import { row, select, showAlert, small, table, tableRow, tick, title } from "./dom.js";
import { change, state } from "./store.js";
import { capitalised, counted, number, ordinal, PARTS, ROLES, sentence, SETTINGS } from "./words.js";

const MAX_COLUMNS = 200; // of one sheet, drawn at first; a grid may have thousands
const SHEET_PARTS = {
  auto: "Let satmatch decide",
  ...Object.fromEntries(
    Object.entries(PARTS).filter(([part]) => !["constraints", "previous", "unused"].includes(part)),
  ),
};

export function filesScreen() {
  const { files, reading } = state;
  if (files.length === 0) return [title("Who goes where?"), introduction()];
  return [
    title("Check how your files were read"),
    fileList(),
    reading.questions.map(question),
    reading.ready && summary(reading),
    reading.sheets.map(sheet),
    settings(),
    element(
      "div",
      { class: "row next" },
      reading.ready
        ? link("Next: goals", "#goals", { class: "button primary", id: "next" })
        : note("To go on, settle what is marked near the top of this page."),
    ),
  ];
}

// Files may be dropped anywhere, or the browser would leave the page to show them.
export function acceptDrops() {
  const mark = (isOver) => document.body.classList.toggle("dragging", isOver);
  window.addEventListener("dragover", (event) => (event.preventDefault(), mark(true)));
  window.addEventListener("dragleave", () => mark(false));
  window.addEventListener("drop", async (event) => {
    event.preventDefault();
    mark(false);
    if (await upload([...event.dataTransfer.files])) location.hash = "files";
  });
}

// With a `part`, it takes one file, which is for that part.
export function fileChooser(label, { part, onadded, ...attributes } = {}) {
  const onchange = async ({ target }) => {
    const files = [...target.files];
    target.value = "";
    if (await upload(files, part)) onadded?.();
  };
  const input = element("input", { type: "file", multiple: !part, hidden: true, onchange });
  return [button(label, () => input.click(), { id: "choose-files", ...attributes }), input];
}

const megabytes = (bytes) => `${number(Math.ceil(bytes / 1e6))} MB`;

async function upload(files, part) {
  const size = files.reduce((sum, file) => sum + file.size, 0);
  if (size > state.max_upload_bytes) {
    const limit = megabytes(state.max_upload_bytes);
    showAlert(
      `That is ${megabytes(size)}, and the page takes ${limit} at a time. The command line reads larger files.`,
    );
    return false;
  }
  const form = new FormData();
  if (part) form.append("part", part);
  for (const file of files) {
    const content = await file.arrayBuffer().catch(() => null);
    if (content === null)
      return showAlert(`${file.name} cannot be read. If it is a folder, add the files in it.`);
    form.append("file", new Blob([content]), file.name);
  }
  return files.length > 0 && edit("files", form);
}

async function edit(path, body) {
  const isDone = await change(path, body);
  const { reading } = state;
  if (isDone && !reading) announce("There are no files.");
  else if (isDone && reading.ready) announce(`Ready: ${counted(reading.totals.people, "person", "people")}.`);
  else if (isDone) {
    announce(`Not ready: ${reading.questions[0].text}`);
    document.getElementById("question-0")?.scrollIntoView({ block: "nearest" });
  }
  return isDone;
}

const setOption = (name, value) => edit("reading", { [name]: value });

function introduction() {
  return [
    note(
      "satmatch gives people places, such as projects, schools or roommates, from the choices that they made.",
    ),
    element(
      "section",
      { class: "card drop" },
      element("h2", {}, "Drop your files here"),
      element(
        "p",
        {},
        "One with people's choices, such as a form's export. If you have it, one with the places and their seats.",
      ),
      row(
        fileChooser("Choose files", { class: "primary" }),
        button("Try the example", () => edit("example", {}), { id: "example" }),
      ),
      small(
        `Excel (.xlsx), CSV, or an instance in text or JSON. Up to ${megabytes(state.max_upload_bytes)} at a time.`,
      ),
    ),
  ];
}

function fileList() {
  const partChooser = (labels, source, part) =>
    select(labels, part, (chosen) => edit("files/part", { source, part: chosen }), {
      id: `part-${source}`,
      "aria-label": `What ${source} holds`,
    });
  const items = state.files.map(({ name, part, sheets }) => [
    element(
      "li",
      {},
      element("strong", {}, name),
      partChooser(PARTS, name, part),
      button("Remove", () => edit("files/remove", { name }), { "aria-label": `Remove ${name}` }),
    ),
    part !== "previous" &&
      sheets.map((each) =>
        element(
          "li",
          { class: "sheet" },
          element("span", {}, `Sheet ${each.title}`),
          partChooser(SHEET_PARTS, each.source, each.part),
        ),
      ),
  ]);
  const hint = element(
    "span",
    { class: "note" },
    "You can drop files here. A corrected file replaces the one of the same name.",
  );
  const removeAll =
    state.files.length > 1 && button("Remove all", () => edit("files/remove-all", {}), { id: "remove-all" });
  return card(
    "Files",
    [element("ul", { class: "items" }, items), row(fileChooser("Add files"), removeAll, hint)],
    { id: "file-list" },
  );
}

function question({ file, place, text, answers }, index) {
  const where = [file, place].filter(Boolean).join(", ");
  const needsPlan = ({ options }) =>
    Object.values(options.columns ?? {}).some((role) => state.plan_roles.includes(role));
  const byPlan = answers
    .filter(needsPlan)
    .map(({ when }) => note(`${capitalised(when)}, it takes a plan: run “satmatch plan” in a terminal.`));
  const offered = answers.filter((answer) => !needsPlan(answer));
  const buttons = offered.map(({ when, flags }, position) =>
    button(capitalised(when.replace(/^(if|to) /, "")), () => edit("answer", { flags }), {
      id: `answer-${index}-${position}`,
    }),
  );
  const otherwise = `${answers.length ? "Or correct" : "Correct"} the file and add it again, or change what a file or a column is taken for.`;
  const asksForSeats = answers.some(({ options }) => /^\d+$/.test(options.capacities));
  return card(
    answers.length ? "A question about your files" : "Something needs correcting",
    [
      where && small(where),
      element("p", {}, sentence(text)),
      buttons.length > 0 && row(buttons),
      byPlan,
      asksForSeats &&
        row(field("Or give every place this many seats", numberOption("capacities", "asked-seats"))),
      note(otherwise, text.includes("--") && " A setting that begins with -- is under More settings, below."),
    ],
    { kind: answers.length ? "question" : "fault", id: `question-${index}` },
  );
}

function summary(reading) {
  const { totals, first_lists: lists } = reading;
  const counts = {
    people: "people",
    places: "places",
    seats: "seats",
    lecturers: "supervisors",
    couples: "couples",
  };
  const cautions = [
    totals.seats < totals.people &&
      `That is ${counted(totals.people - totals.seats, "seat")} too few for everyone.${reading.format === "tables" ? " You can set the seats in the next step." : ""}`,
    ...state.files.filter(({ part }) => part === "unused").map(({ name }) => `${name} is not used.`),
    totals.people_with_no_pair > 0 &&
      `${counted(totals.people_with_no_pair, "person", "people")} cannot be placed: they chose nothing, or nothing that accepts them.`,
    ...reading.warnings.map(sentence),
  ];
  const headings = {
    left: "People's first lists, as read",
    right: "Places' first lists, as read",
    lecturers: "Supervisors' first lists, as read",
  };
  const ranks = (owners) => owners.some(({ list }) => list.length > 1);
  return card(
    "Ready",
    [
      figures(
        Object.keys(counts)
          .filter((key) => key in totals)
          .map((key) => [number(totals[key]), counts[key]]),
      ),
      element(
        "div",
        { class: "pair" },
        Object.keys(headings)
          .filter((side) => side === "left" || ranks(lists[side] ?? []))
          .map((side) =>
            element(
              "div",
              { id: `lists-${side}` },
              element("h3", {}, headings[side]),
              bullets(lists[side].map(listText)),
            ),
          ),
        element(
          "div",
          { id: "remarks" },
          element("h3", {}, "Worth knowing"),
          bullets(
            [
              reading.format !== "tables" && `The file is an instance, in the format “${reading.format}”.`,
              ...cautions.filter(Boolean).map((text) => element("strong", { class: "caution" }, text)),
              ...reading.statement,
              ...reading.ignored.map((line) => `Not used: ${line}`),
            ].filter(Boolean),
          ),
        ),
      ),
    ],
    { kind: "ready", id: "ready" },
  );
}

function listText({ name, list, length }) {
  const more = length - list.flat().length;
  const ties = list.map((tie) => tie.join(" = ")).join(" › ") || "nothing";
  return [element("strong", {}, name), `: ${ties}${more ? `, and ${number(more)} more` : ""}`];
}

const shownInFull = new Set();

function sheet({ part, file, title: name, records, columns, description, transposed }) {
  const shown = shownInFull.has(part) ? columns : columns.slice(0, MAX_COLUMNS);
  const rows = shown.map(({ letter, key, heading, sample, role, evidence, order }) =>
    tableRow(
      [
        [element("span", { class: "note" }, `${letter}: `), heading],
        sample.filter(Boolean).slice(0, 3).map(shortened).join(" · "),
        [
          select(ROLES, role, (chosen) => setOption("columns", { [key]: chosen }), {
            id: `role-${key}`,
            "aria-label": `What ${letter}, ${heading}, is taken for`,
          }),
          small(role === "choice" && `${ordinal(order)} choice: `, evidence),
        ],
      ],
      { class: role === "ignore" && "ignored" },
    ),
  );
  const showAll = () => (shownInFull.add(part), change("state"));
  return card(`${file}${name ? `, sheet ${name}` : ""}`, [
    note(
      [PARTS[part], counted(records, transposed ? "column" : "row"), description].filter(Boolean).join(" · "),
    ),
    table([transposed ? "Row" : "Column", "First cells", "Taken for"], rows, { class: "columns" }),
    shown.length < columns.length && row(button(`Show all ${number(columns.length)}`, showAll)),
  ]);
}

const shortened = (text) => (text.length > 60 ? `${text.slice(0, 59)}…` : text);

function numberOption(name, id = `option-${name}`) {
  return numberInput(state.options[name], (value) => setOption(name, value), { id });
}

// Messages name the command's flags, so each setting shows its own.
function settings() {
  const { options, option_flags: chosen } = state;
  const flag = (name) => `--${name.replaceAll("_", "-")}`;
  const label = (name) => SETTINGS[name] ?? state.settings[name]?.help ?? flag(name);
  const menu = (name, labels) =>
    field(
      label(name),
      select(labels, options[name], (value) => setOption(name, value), { id: `option-${name}` }),
      flag(name),
    );
  const count = (name) => field(label(name), numberOption(name), flag(name));
  const box = (name) =>
    tick(label(name), flag(name), {
      id: `option-${name}`,
      checked: options[name],
      onchange: ({ target }) => setOption(name, target.checked),
    });
  const words = (name, placeholder, parse = (text) => text) => {
    const onchange = ({ target }) => setOption(name, parse(target.value.trim()));
    const value = [options[name] ?? []].flat().join(", ");
    return field(
      label(name),
      element("input", { id: `option-${name}`, value, placeholder, onchange }),
      flag(name),
    );
  };
  const undo = Object.entries(chosen).map(([name, flags]) =>
    element(
      "li",
      {},
      element("span", {}, label(name), small(flags)),
      button("Undo", () => setOption(name, null), {
        class: "small",
        "aria-label": `Undo: ${label(name)}`,
      }),
    ),
  );
  return foldingCard("settings", "More settings, and undoing an answer", [
    undo.length > 0 && [
      element("h3", {}, "Your answers and changes"),
      element("ul", { class: "items" }, undo),
    ],
    element(
      "div",
      { class: "settings" },
      count("capacities"),
      count("left_capacities"),
      menu("unlisted", {
        "": "Is never given to them",
        left: "People accept it, as a last resort",
        right: "Places accept it, as a last resort",
        both: "Both accept it, as a last resort",
      }),
      words("scale", "Keen, If needed"),
      words("unacceptable", "No, 0", (text) =>
        text
          .split(",")
          .map((cell) => cell.trim())
          .filter(Boolean),
      ),
      words("charset", "cp1251"),
      words("left_as", "ranks, scores, columns, roommates…"),
      words("right_as", "ranks, scores, columns…"),
      menu("master_as", { "": "Let satmatch decide", ranks: "Lower is better", scores: "Higher is better" }),
      box("keep_last"),
      box("ignore_unknown"),
      box("lottery"),
      count("seed"),
      Object.entries(state.settings)
        .filter(([name]) => !(name in SETTINGS))
        .map(([name, { type }]) => ({ box, count, words })[type](name)),
    ),
  ]);
}
