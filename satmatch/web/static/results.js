// Step 3: what a run found, or why it found nothing.

import { averageRank, comparisonCard } from "./comparison.js";
import {
  announce,
  bullets,
  button,
  card,
  element,
  figures,
  foldingCard,
  link,
  note,
  row,
  title,
} from "./dom.js";
import { peopleCard } from "./people.js";
import { solvingScreen } from "./solving.js";
import { setGoals, showError, startRun, state } from "./store.js";
import { counted, goalLabel, goalMeasure, number, sentence, valueText } from "./words.js";

const FLOATING_POINT = "The proof rests on floating-point arithmetic, and was not checked in whole numbers.";

export function resultsScreen(runNumber) {
  const run = state.runs.find((each) => each.number === runNumber) ?? state.runs.at(-1);
  if (!run)
    return [
      title("No results yet"),
      note("Choose your goals, and then find the allocation."),
      row(backToGoals("Go to goals", true)),
    ];
  if (run.running) return solvingScreen(run);
  const isFound = Boolean(run.outcome?.at_rank);
  return [
    title(headline(run)),
    run.revision !== state.revision &&
      note("Your files, or how they are read, have been changed since this run."),
    isFound ? summary(run) : run.outcome?.status === "infeasible" ? conflict(run) : noAnswer(run),
    comparisonCard(state.runs, run),
    isFound && [peopleCard(run), report(run)],
    run.command && command(run),
  ];
}

export function headline({ outcome, error, stopping }) {
  if (error) return "This could not be run";
  if (outcome?.status === "infeasible") return "No allocation fits these settings";
  if (!outcome?.at_rank) return `${stopping ? "Stopped" : "Time ran out"} before an allocation was found`;
  const { placed, people } = outcome;
  return placed === people
    ? `All ${number(people)} people have a place`
    : `${number(placed)} of ${number(people)} people have a place`;
}

const backToGoals = (text, isMain) => link(text, "#goals", { class: isMain ? "button primary" : "button" });

function summary(run) {
  const { outcome, number: at } = run;
  const { status, goals, blocking_pairs: complaints, at_rank: counts } = outcome;
  const isCutShort = status === "feasible" && goals.length > 0;
  const cause = outcome.interrupted ? "You stopped the search" : "The search ended early";
  const unproved = goals
    .filter(({ proved }) => !proved)
    .map(({ name, value, bound, condition }) => {
      const limit =
        bound === null
          ? ""
          : `, and nothing can beat ${valueText(bound)}${condition && " if the goals above it are at their best"}`;
      return `${goalLabel(name)}. ${goalMeasure(name)}: ${valueText(value)}${limit}.`;
    });
  const content = [
    figures([
      [number(counts[0] ?? 0), "first choices"],
      [number(counts[1] ?? 0), "second choices"],
      [averageRank(outcome), "average choice"],
      [number(outcome.people - outcome.placed), "without a place"],
      [number(complaints), "fair complaints"],
      ...(outcome.moved === null ? [] : [[number(outcome.moved), "moved"]]),
    ]),
    status === "optimal" &&
      element("p", {}, "It is proved that no allocation with these settings meets your goals better."),
    isCutShort && [
      element("p", {}, `${cause}. This allocation keeps every rule, but more time might find a better one.`),
      bullets(unproved),
    ],
    !outcome.exact && note(FLOATING_POINT),
    outcome.warnings.map((text) => note(sentence(text))),
    row(
      link("Download the workbook", `runs/${at}/workbook`, {
        class: "button primary",
        id: "workbook",
        download: true,
      }),
      link("Download the report", `runs/${at}/report?download`, {
        class: "button",
        id: "download-report",
        download: true,
      }),
      backToGoals("Try other goals"),
    ),
  ];
  const verdict =
    status === "optimal"
      ? "the best possible"
      : isCutShort
        ? "the best found so far"
        : "one allocation, with no goals";
  return card(`Run ${at}: ${verdict}`, content, { kind: isCutShort ? "question" : "ready", id: "summary" });
}

function noAnswer({ number: at, error }) {
  const text = error
    ? sentence(error)
    : "That does not mean that there is none. Allow more time, or use fewer rules.";
  const content = [element("p", {}, text), row(backToGoals("Back to goals", true))];
  return card(`Run ${at}`, content, { kind: error ? "fault" : "question", id: "summary" });
}

const inPageWords = (rule) => rule.replace(/lower quota( of \d+)$/, "minimum$1");

function conflict({ number: at, outcome, goals }) {
  const { conflict: found, feasible_without_stability: isFairnessAtFault } = outcome.why_not ?? {};
  const retry = (text, edits, id) =>
    button(text, () => (setGoals({ ...goals, ...edits }), startRun()), { id });
  const isStrict = !["none", "almost"].includes(goals.stability);
  let cause = note("The search for the cause was stopped, or ran out of time.");
  if (found?.constraints.length) {
    const lead = found.constraints.length === 1 ? "This cannot be met:" : "These cannot all be met together:";
    const causes = (found.causes ?? []).map((text) => element("p", {}, sentence(inPageWords(text))));
    cause = [causes, element("p", {}, lead), bullets(found.constraints.map(inPageWords))];
  } else if (found) {
    const names = [found.left, found.right].filter((side) => side.length > 0);
    const listed = (side) =>
      side.slice(0, 50).join(", ") + (side.length > 50 ? `, and ${counted(side.length - 50, "other")}` : "");
    cause = [
      element("p", {}, "However these are matched among themselves, someone has a fair complaint:"),
      bullets(names.map(listed)),
    ];
  }
  const content = [
    cause,
    outcome.warnings.map((text) => note(sentence(text))),
    found &&
      !found.minimal &&
      note("The search for the cause ended early, so fewer of these may conflict too."),
    isFairnessAtFault === true &&
      element("p", {}, "There is an allocation if some fair complaints are allowed."),
    isFairnessAtFault === false && element("p", {}, "Allowing fair complaints would not help."),
    !outcome.exact && note(FLOATING_POINT),
    row(
      backToGoals("Change the goals or rules", true),
      isStrict &&
        isFairnessAtFault !== false &&
        retry("Try with as few complaints as possible", { stability: "almost" }, "retry-almost"),
      outcome.has_minimums &&
        !goals.allow_closing &&
        retry("Try letting places close", { allow_closing: true }, "retry-closing"),
    ),
  ];
  return card(`Run ${at}: what stands in the way`, content, { kind: "fault", id: "summary" });
}

function report({ number: at }) {
  const address = `runs/${at}/report`;
  return card("The report", [
    note(
      "One page to print or to send. It calls a fair complaint a “blocking pair”. ",
      link("Open it in a new tab", address, { target: "_blank" }),
    ),
    element("iframe", { src: address, title: "The report", sandbox: "allow-scripts", loading: "lazy" }),
  ]);
}

function command({ number: at, command: line }) {
  const copy = ({ target }) =>
    navigator.clipboard.writeText(line).then(() => announce((target.textContent = "Copied")), showError);
  return foldingCard("repeat", "Repeat this run from the command line", [
    note(
      "Unpack this run's files, which include any rules and seats that you typed here, and run this in their folder.",
    ),
    element("pre", { id: "command" }, line),
    row(
      button("Copy the command", copy),
      link("Download this run's files", `runs/${at}/inputs`, {
        class: "button",
        id: "inputs",
        download: true,
      }),
    ),
    note("Where several allocations are equally good, or the search was cut short, it may give another."),
  ]);
}
