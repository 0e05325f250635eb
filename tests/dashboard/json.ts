// Grafana publishes its schema as TypeScript types. These fit them to what a JSON file can say.

import type { Panel, FieldConfig, FieldConfigSource } from "@grafana/schema/dist/esm/raw/dashboard/x/Dashboard_types.gen";

/** An enum's members stand in JSON as their values. */
export type Json<T> = T extends string
  ? `${T}`
  : T extends number
    ? `${T}` extends `${infer Value extends number}`
      ? Value
      : never
    : T extends object
      ? { [Key in keyof T]: Json<T[Key]> }
      : T;

/** Grafana fills in a panel's defaults, so any of its options may be left out. */
type Sparse<T> = T extends unknown[] ? T : T extends object ? { [Key in keyof T]?: Sparse<T[Key]> } : T;

/** The general schema takes any options at all, so these come from the schema of the panel's own type. */
export type PanelOf<Options, Custom> = Json<Omit<Panel, "options" | "fieldConfig">> & {
  options?: Sparse<Json<Options>>;
  fieldConfig?: Json<Omit<FieldConfigSource, "defaults">> & {
    defaults: Json<Omit<FieldConfig, "custom">> & { custom?: Sparse<Json<Custom>> };
  };
};
