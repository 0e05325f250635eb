// Checks dashboards against Grafana's published schema: it writes each as a typed literal, and compiles that.
// Usage: node tests/dashboard/check.js FILE...

import { spawnSync } from "node:child_process";
import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { basename } from "node:path";

const OUTPUT = "artifacts/dashboard";
const SCHEMA = "node_modules/@grafana/schema";

const { exports: modules } = JSON.parse(readFileSync(`${SCHEMA}/package.json`, "utf8"));

// The compiler must refuse each of these, so that the check cannot pass by checking nothing.
const MISTAKES = [
  { schemaVersion: "39" },
  { schemaVersion: 39, graphTooltip: 7 },
  { schemaVersion: 39, templating: { list: [{ name: "job", type: "qurey" }] } },
  { type: "stat", gridPos: { x: 0, y: 0, w: 4 } },
  { type: "stat", options: { colourMode: "value" } },
  { type: "stat", fieldConfig: { defaults: { thresholds: { mode: "relative", steps: [] } }, overrides: [] } },
  { type: "timeseries", options: { legend: { placement: "above" } } },
  { type: "timeseries", fieldConfig: { defaults: { custom: { fillOpacty: 8 } }, overrides: [] } },
];

function typeOfPanel({ type }) {
  if (type === "row") {
    return "Json<RowPanel>";
  }

  const path = Object.keys(modules).find((name) => name.includes(`/composable/${type.replace("-", "")}/panelcfg/`));
  if (!path) {
    throw new Error(`Grafana's schema has no panel type "${type}".`);
  }

  const module = `import("@grafana/schema${path.slice(1)}")`;
  const hasCustom = readFileSync(`${SCHEMA}/${modules[path].types}`, "utf8").includes("interface FieldConfig ");
  return `PanelOf<${module}.Options, ${hasCustom ? `${module}.FieldConfig` : "never"}>`;
}

const typeOf = (part) => ("type" in part ? typeOfPanel(part) : "Json<Dashboard>");
const literal = (part, indent) => `(${JSON.stringify(part, null, indent)}) satisfies ${typeOf(part)};`;

function write(name, statements) {
  const path = `${OUTPUT}/${name}.ts`;
  const imports = [
    'import type { Dashboard, RowPanel } from "@grafana/schema";',
    'import type { Json, PanelOf } from "../../tests/dashboard/json";',
  ];
  writeFileSync(path, [...imports, ...statements].join("\n"));
  return path;
}

function writeDashboard(file) {
  const { panels, ...dashboard } = JSON.parse(readFileSync(file, "utf8"));
  const parts = [dashboard, ...panels, ...panels.flatMap((row) => row.panels ?? [])];
  return write(basename(file), parts.map((part) => literal(part, 2)));
}

if (process.argv.length < 3) {
  throw new Error("Name the dashboards to check.");
}

mkdirSync(OUTPUT, { recursive: true });
const sources = [
  write("mistakes", MISTAKES.map((mistake) => `// @ts-expect-error\n${literal(mistake, 0)}`)),
  ...process.argv.slice(2).map(writeDashboard),
];
const options = ["--ignoreConfig", "--noEmit", "--strict", "--skipLibCheck", "--module", "preserve"];
process.exitCode = spawnSync("node_modules/.bin/tsc", [...options, ...sources], { stdio: "inherit" }).status ?? 1;
