import { requireFormat } from "../errors.js";
import { DIALECT_NAMES } from "../note/dialect.js";
import { nearestName } from "../note/edit-distance.js";
import { isProperties, type Properties, texts } from "../note/properties/values.js";
import { requirePatterns } from "./glob.js";
import { tidyPath, unportableReason } from "./paths.js";
import { YamlFile } from "./yaml-file.js";

export const CONFIG_FILE = "brainvault.yml";
export const DEFAULT_PRIVATE_FOLDER = "vault";
const CONFIG_FORMAT = 1;

const text = (file: YamlFile, key: string): string | undefined => file.text(key);
const list = (file: YamlFile, key: string): string[] => file.list(key);
const flag = (file: YamlFile, key: string): boolean | undefined => file.flag(key);

/** Every key of brainvault.yml, with the function that reads it, checks it and supplies its default. */
const SETTINGS = {
  format: (file, key) => requireFormat(file.file, Number(file.text(key) ?? 1), CONFIG_FORMAT),
  name: text,
  description: text,
  dialect: text,
  private_folder: privateFolder,
  templates: (file, key) => file.text(key) || "templates",
  parent: text,
  context: patternGroups,
  exclude: patterns,
  commit_prefix: text,
  review: (file, key) => file.choice(key, ["queue", "apply"]) ?? "queue",
  "dream.fix": flag,
  "dream.maps": (file, key) => file.flag(key) ?? true,
  "dream.map_depth": (file, key) => file.count(key) ?? Infinity,
  "scan.allow": patterns,
  "scan.private_paths": patterns,
  "scan.private_words": list,
  "scan.internal_words": list,
  "export.properties": list,
} satisfies Record<string, (file: YamlFile, key: string) => unknown>;

export type SettingKey = keyof typeof SETTINGS;
type SettingValue<Key extends SettingKey> = ReturnType<(typeof SETTINGS)[Key]>;

export const SETTING_KEYS = Object.keys(SETTINGS) as SettingKey[];

/** A key that is not in the table. It is a slip if a known key is near it, and may else be from a later release. */
export interface UnknownSetting {
  message: string;
  isMisspelt: boolean;
}

/** A brain's brainvault.yml. */
export class Settings {
  constructor(readonly yaml = new YamlFile(CONFIG_FILE)) {}

  /** Throws if the file is invalid, or from a later release. */
  static parse(file: string, bytes: Buffer): Settings {
    const settings = new Settings(YamlFile.parse(file, bytes));
    // A brain with a bad `export.properties` has always opened, so only `export` refuses it.
    for (const key of SETTING_KEYS) if (key !== "export.properties") settings.get(key);
    return settings;
  }

  get<Key extends SettingKey>(key: Key): SettingValue<Key> {
    return SETTINGS[key](this.yaml, key) as SettingValue<Key>;
  }

  /** These have no effect. They are no error, since a teammate's later release may know them. */
  get unknown(): UnknownSetting[] {
    const keys = unknownKeys(this.yaml.data).map((key) => {
      const advice = adviceOn(key);
      return { message: `${CONFIG_FILE}: "${key}" is not a setting${advice}`, isMisspelt: advice !== "" };
    });
    const dialect = this.get("dialect")?.toLowerCase();
    if (dialect === undefined || DIALECT_NAMES.some((name) => name === dialect)) return keys;
    const message = `${CONFIG_FILE}: "${dialect}" is not a dialect; use one of: ${DIALECT_NAMES.join(", ")}`;
    return [...keys, { message, isMisspelt: true }];
  }
}

const SECTIONS = ["dream", "scan", "export"];

function unknownKeys(data: Properties): string[] {
  const isKnown = (key: string): boolean => Object.hasOwn(SETTINGS, key);
  return Object.entries(data).flatMap(([key, value]) => {
    if (!SECTIONS.includes(key)) return isKnown(key) && !key.includes(".") ? [] : [key];
    if (!isProperties(value)) return value === null ? [] : [key];
    const keys = Object.keys(value).map((inner) => `${key}.${inner}`);
    return keys.filter((inner) => !isKnown(inner));
  });
}

function adviceOn(key: string): string {
  if (SECTIONS.includes(key)) return `; it is a heading, with its keys indented below it`;
  // A key that has lost its indentation, as `private_words`, is known by its last part.
  const byLastPart = SETTING_KEYS.find((known) => known.endsWith(`.${key}`));
  const meant = byLastPart ?? nearestName(key, [...SETTING_KEYS, ...SECTIONS]);
  const [section, inner] = meant?.split(".") ?? [];
  if (inner) return `; did you mean "${inner}", indented below "${section}:"?`;
  return meant ? `; did you mean "${meant}"?` : "";
}

function patterns(file: YamlFile, key: string): string[] {
  requirePatterns(file.file, key, file.list(key));
  return file.list(key);
}

/** Named lists of patterns. A plain list is one group, named after its key. */
function patternGroups(file: YamlFile, key: string): [name: string, patterns: string[]][] {
  const value = file.value(key);
  return Object.entries(isProperties(value) ? value : { [key]: value }).map(([name, group]) => {
    requirePatterns(file.file, key, texts(group));
    return [name, texts(group)];
  });
}

/** Null for a brain without a vault tier. */
function privateFolder(file: YamlFile, key: string): string | null {
  const named = file.text(key) ?? DEFAULT_PRIVATE_FOLDER;
  if (named === "none" || named === "false") return null;
  const folder = tidyPath(named);
  if (unportableReason(folder) || folder.includes("/") || /^(?:shareable|internal)$/i.test(folder)) {
    throw file.invalid(key, "none, or the name of a folder of its own at the top of the brain");
  }
  return folder;
}
