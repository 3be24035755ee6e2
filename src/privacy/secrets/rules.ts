import type { Tier } from "../../brain/tiers.js";

/** Something that should not be in a plain tier. Secretlint's recommended preset runs beside these. */
export interface Rule {
  id: string;
  severity: "block" | "warn";
  /** Set if the rule holds in that tier alone. */
  tier?: Tier;
  /** The suspect text is its group `value`, or else the whole match. */
  pattern: RegExp;
  /** Tells the real thing from text that only has its shape. */
  confirm?(value: string, groups: Record<string, string>): boolean;
}

/** Reported by the pre-commit hook alone. */
export const CONFLICT_MARKERS = "conflict-markers";
export const LINK_TO_PRIVATE = "link-to-private";
export const MISSPELT_FOLDER = "private-folder-misspelt";
export const OBSIDIAN_WORKSPACE = "obsidian-workspace";
export const PRIVATE_COPY = "private-copy";
export const UNREADABLE = "unreadable";

/** Why an attachment was not read. */
export const IS_BINARY = "is binary";

/** What to do about findings that concern a whole file, which a `brainvault:allow` comment cannot allow. */
export const ADVICE: Record<string, string> = {
  [MISSPELT_FOLDER]: "move private notes into the private folder, and give a folder of ordinary notes another name",
  [OBSIDIAN_WORKSPACE]: "it lists open notes, private ones too; `vault doctor --fix` takes it out of git",
  [PRIVATE_COPY]: "it may hold private text; delete it or add it to .gitignore (`vault scan --tier vault` names it)",
  [UNREADABLE]: "it cannot be checked, and `vault scan` says why; repair it, or list it under scan.allow",
};

export const PLACEHOLDER =
  /example|sample|placeholder|your|change.?(?:me|this)|dummy|fake|redacted|secret|passw|p[a@][s$]{1,2}w[o0]rd|xxxx|\*\*\*|\.\.\.|…|abcdefg|1234567|[<>{}]|^[$%]/i;

/** Shannon entropy, in bits per character: 0 for `aaaa`, and 2 for `abcd`. */
function entropy(text: string): number {
  const counts = new Map<string, number>();
  for (const char of text) counts.set(char, (counts.get(char) ?? 0) + 1);
  return [...counts.values()].reduce((bits, count) => bits - (count / text.length) * Math.log2(count / text.length), 0);
}

/** A dotted name, a call, a URL or path, or joined words: `config.db.key`, `getKey(`, `~/key` or `my-key-2`. */
const CODE =
  /^[\w-]*[a-z][\w-]*(?:\.[a-z_][\w-]*)+$|^[\w.:]*[([]|^(?:\w+:\/\/|[.~]?[/\\]|[a-z]:\\|\[)|^[a-z]+(?:\d{0,4}[-_/][a-z]+)*[-_]?\d{0,4},?$/i;

/** Whether a value is more likely generated or chosen as a secret than written as a word, a name, a path or code. */
function looksRandom(value: string): boolean {
  const kinds = [/[a-z]/, /[A-Z]/, /\d/, /[^\w.-]/].filter((kind) => kind.test(value)).length;
  const isLongJumble =
    /^[a-z]{20,}$/i.test(value) && (value.match(/[a-z][A-Z]/g)?.length ?? 0) > value.length / 6 && entropy(value) > 4;
  const isMixed = !CODE.test(value) && kinds >= 2 && /\d|[^\w.-]/.test(value) && entropy(value) >= 3;
  return !PLACEHOLDER.test(value) && (isLongJumble || isMixed);
}

/** A password that is only words for a password, such as `your_db_password` or `mysecretpassword`. */
const PASSWORD_WORDS =
  /^(?:(?:my|your|the|some|db|user|admin|root|app|api|access|top|super|strong|secure|example|sample|dummy|test)[-_]?)*(?:(?:pass(?:wor[dt]|wd)?|pwd?|secret|token|key|kennwort|change[-_]?(?:me|it|this)|placeholder|redacted|example|foo|bar|here)[-_]?)+$/i;
/** This machine, the names that are reserved for examples, and those that manuals and Compose files use. */
const SAMPLE_HOST =
  /^(?:127\.0\.0\.1|0\.0\.0\.0|\[::1|host\.docker\.internal|(?:.+\.)?(?:localhost|example(?:\.(?:com|org|net))?|test|invalid)|(?:my|your|db)?[-_]?(?:host(?:name)?|server)|db|database|postgres(?:ql)?|mysql|mariadb|mongo(?:db)?|redis|rabbitmq)\.?$/i;
const WORDS_AND_A_NUMBER = /^(?:[A-Z]?[a-z]{1,12}|[A-Z]{1,12})(?:[-_](?:[a-z]{1,12}|[A-Z]{1,12}))*\d{0,4}$/;

/** A generated password counts on any host. One that is a plain word counts only on a host that could be real. */
function isPlaceholderLogin(user: string, password: string, host: string): boolean {
  if (/^[<[{$%*]|^x+$|^\.+$/i.test(password) || PASSWORD_WORDS.test(password)) return true;
  return SAMPLE_HOST.test(host) && (password === user || WORDS_AND_A_NUMBER.test(password));
}

function passesLuhn(number: string): boolean {
  const digits = [...number.replace(/\D/g, "")].reverse().map(Number);
  // Every second digit from the right is doubled, and the digits of that are added: 7 counts as 1 + 4.
  const values = digits.map((digit, i) => (i % 2 ? ((digit * 2) % 10) + Math.floor(digit / 5) : digit));
  return values.reduce((sum, value) => sum + value, 0) % 10 === 0;
}

function passesMod97(iban: string): boolean {
  const compact = iban.replaceAll(" ", "");
  const rotated = compact.slice(4) + compact.slice(0, 4);
  const digits = rotated.replace(/[A-Z]/g, (letter) => String(Number.parseInt(letter, 36)));
  return compact.length >= 15 && BigInt(digits) % 97n === 1n;
}

function passesRoutingCheck(number: string): boolean {
  return [...number].reduce((sum, digit, i) => sum + Number(digit) * ([3, 7, 1][i % 3] as number), 0) % 10 === 0;
}

function isReal(token: string): boolean {
  return !/example|xxxxxx/i.test(token) && entropy(token) > 3;
}

/** Tokens with a fixed prefix or shape. */
const TOKEN_FORMATS: Record<string, RegExp> = {
  "age-identity": /AGE-SECRET-KEY-(?:PQ-)?1[0-9A-Z]{58,}/g,
  "aws-access-key": /\b(?:AKIA|ASIA)[A-Z0-9]{16}\b/g,
  "azure-storage-key": /AccountKey=[\w+/]{60,}={0,2}/g,
  "brainvault-token": /\bbvt_[\w-]{40,}/g,
  "databricks-token": /\bdapi[\da-f]{32}\b/g,
  "digitalocean-token": /\bdo[opr]_v1_[\da-f]{64}\b/g,
  "discord-webhook": /discord(?:app)?\.com\/api\/webhooks\/\d+\/[\w-]{60,}/g,
  "docker-token": /\bdckr_pat_[\w-]{27,}/g,
  "gitlab-token": /\bgl(?:pat|dt|rt|ptt)-[\w-]{20,}/g,
  "google-api-key": /\bAIza[\w-]{35}(?![\w-])/g,
  "google-oauth-secret": /\bGOCSPX-[\w-]{28}/g,
  "hashicorp-token": /\bhv[sb]\.[\w-]{24,}/g,
  "huggingface-token": /\bhf_[A-Za-z\d]{34,}/g,
  "json-web-token": /\beyJ[\w-]{10,}\.eyJ[\w-]{10,}\.[\w-]{30,}/g,
  "model-api-key": /\bsk-(?:ant-|proj-|or-)[\w-]{32,}|\bsk-[A-Za-z\d]{40,}/g,
  "pypi-token": /\bpypi-AgE[\w-]{50,}/g,
  "stripe-key": /\b(?:[sr]k_live|whsec)_[A-Za-z\d]{20,}/g,
  "telegram-token": /\b\d{8,10}:AA[\w-]{33}(?![\w-])/g,
  "twilio-key": /\bSK[\da-f]{32}\b/g,
};

export const RULES: Rule[] = [
  ...Object.entries(TOKEN_FORMATS).map(([id, pattern]): Rule => ({ id, severity: "block", pattern, confirm: isReal })),
  {
    id: "private-key",
    severity: "block",
    pattern: /-----BEGIN [A-Z ]*PRIVATE KEY(?: BLOCK)?-----(?:[\s>]|\\n|[\w-]+: .*\n){0,20}[\w+/=]{32}/g,
  },
  {
    id: "url-password",
    severity: "block",
    pattern: /:\/\/(?<user>[^\s:/@"'`<>]{0,100}):(?<value>[^\s/"'`]{3,200})@(?<host>\[[\da-f:]*|\w[\w.-]*)/g,
    confirm: (value, { user = "", host = "" }) => !isPlaceholderLogin(user, value, host),
  },
  {
    id: "password",
    severity: "block",
    pattern:
      /(?:passw(?:or)?d|passphrase|\bpwd)["'*`]{0,3}[ \t]{0,9}(?:[:=]|:=|=>)[*]{0,2}[ \t]{0,9}["'`]?(?<value>[^\s"'`]{9,200}?)(?=[,;.]?(?:[\s"'`]|$))/gi,
    confirm: looksRandom,
  },
  {
    id: "high-entropy-assignment",
    severity: "block",
    pattern:
      /(?:secret|(?<!PublicKey)token|credentials?|(?:api|access|auth|private|secret|signing|encryption|master)[ _-]?key)(?:_\w{1,20})?["'*`]{0,3}[ \t]{0,9}(?:[:=]|:=|=>)[*]{0,2}[ \t]{0,9}["'`]?(?<value>[\w+/=.~-]{16,500})(?![\w([])/gi,
    confirm: looksRandom,
  },
  { id: "bearer-token", severity: "block", pattern: /\bBearer (?<value>[\w+/=.~-]{24,})/g, confirm: looksRandom },
  {
    id: "card-number",
    severity: "block",
    tier: "shareable",
    pattern:
      /(?<![\w./=-])(?:4\d|5[1-5]|2[2-7]|3[47]|6[05])(?:\d{13,14}|\d\d(?:[ -]\d{4}){3}|\d\d[ -]\d{6}[ -]\d{5})(?![\w/-]|\.\d)/g,
    confirm: passesLuhn,
  },
  {
    id: "iban",
    severity: "block",
    tier: "shareable",
    pattern: /\b[A-Z]{2}\d\d(?: ?[A-Z\d]{4}){2,7}(?: ?\d{1,3})?\b/g,
    confirm: passesMod97,
  },
  {
    id: "routing-number",
    severity: "block",
    tier: "shareable",
    pattern: /\b(?:routing|ABA)\b\D{0,20}(?<value>\d{9})\b/gi,
    confirm: passesRoutingCheck,
  },
  {
    id: "internal-content",
    severity: "warn",
    tier: "shareable",
    pattern:
      /\b(?:confidential|internal (?:use )?only|do not (?:share|distribute|forward)|under (?:an )?NDA|burn rate|cap table|term sheet)\b/gi,
  },
];

/** Files that hold credentials by their nature. */
export const FILE_RULES: { id: string; pattern: RegExp }[] = [
  { id: "env-file", pattern: /(?:^|\/)(?:[^/]*\.env|\.env\.(?!example$|sample$|template$|dist$)[^/]+)$/ },
  { id: "key-store", pattern: /\.(?:p12|pfx|jks|keystore)$|(?:^|\/)\.(?:netrc|pgpass|git-credentials)$/ },
];
