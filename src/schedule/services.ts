import { readFileSync } from "node:fs";
import { join } from "node:path";
import type { BrainFolder } from "../brain/folder.js";
import { fillPlaceholders } from "../note/markdown/placeholders.js";
import { assetPath } from "../system/assets.js";
import { shortHash } from "../system/hash.js";
import { type Host, homeFolder } from "../system/host.js";
import { lastingCommand } from "../system/lasting-command.js";
import { ownSettings } from "../system/own-command.js";

/** Seconds between runs. */
export const DEFAULT_INTERVAL = 60;

export type Manager = "systemd" | "launchd" | "schtasks";

/** A command that is to be kept running for the user. */
export interface Job {
  host: Host;
  /** Names the service and its file. */
  id: string;
  /** For messages and the service's description, as in `autosync for notes`. */
  name: string;
  command: string[];
  /** Further variables that it needs. They are written into the file, so none may be a secret. */
  variables?: string[];
  /** Where the file goes on Windows, which has no folder for such files. */
  stateFolder: string;
}

/** What it takes to have a service manager run a job: one file, and some commands. */
export interface Service {
  manager: Manager;
  path: string;
  content: Buffer;
  /** Succeeds if the manager is there for this user. */
  probe: string[];
  start: string[][];
  stop: string[][];
}

export function autosyncJob({ host, name, stateFolder, root }: BrainFolder, interval: number): Job {
  const command = [...lastingCommand(host), "autosync", "run", "--brain", root, "--interval", String(interval)];
  return { host, name: `autosync for ${name}`, stateFolder, id: `brainvault-${shortHash(root)}`, command };
}

/** The service that runs a brain's autosync loop. */
export function serviceFor(brain: BrainFolder, interval: number, platform?: string): Service {
  return serviceOf(autosyncJob(brain, interval), platform);
}

/** Works out the file and the commands for any job. It writes and runs nothing. */
export function serviceOf(job: Job, platform: string = process.platform): Service {
  const { host, id, name, command, stateFolder } = job;
  const { env } = host;
  const home = homeFolder(host);
  // A service starts with next to no environment, and git has to find its helpers and the SSH agent.
  const passed = {
    ...ownSettings(host),
    ...Object.fromEntries((job.variables ?? []).map((key) => [key, env[key]])),
    PATH: env.PATH,
    XDG_CONFIG_HOME: env.XDG_CONFIG_HOME,
    SSH_AUTH_SOCK: platform === "linux" ? env.SSH_AUTH_SOCK : undefined,
  };
  const variables = Object.entries(passed).filter((entry): entry is [string, string] => Boolean(entry[1]));

  if (platform === "darwin") {
    const path = join(home, "Library", "LaunchAgents", `${id}.plist`);
    const domain = `gui/${process.getuid?.()}`;
    const content = filled("launchd.plist", {
      label: id,
      command: command.map((word) => `<string>${xml(word)}</string>`).join(""),
      environment: variables.map(([key, value]) => `<key>${key}</key><string>${xml(value)}</string>`).join(""),
    });
    return {
      manager: "launchd",
      path,
      content: Buffer.from(content),
      probe: ["launchctl", "print", domain],
      start: [["launchctl", "bootstrap", domain, path]],
      stop: [["launchctl", "bootout", `${domain}/${id}`]],
    };
  }
  if (platform === "win32") {
    const path = join(stateFolder, `${id}.xml`);
    const content = filled("task.xml", {
      user: xml(`${env.USERDOMAIN}\\${env.USERNAME}`),
      command: xml(command.map(windowsWord).join(" ")),
    });
    const task = (action: string, ...rest: string[]): string[] => ["schtasks", action, "/TN", id, ...rest];
    return {
      manager: "schtasks",
      path,
      content: Buffer.from(`\uFEFF${content}`, "utf16le"),
      probe: ["schtasks", "/?"],
      start: [task("/Create", "/XML", path, "/F"), task("/Run")],
      stop: [task("/End"), task("/Delete", "/F")],
    };
  }
  const content = filled("systemd.service", {
    name: name.replace(/[^\w .-]/g, "_"),
    // Systemd expands `$NAME` in the arguments, but not in the program, so there each `$` is doubled.
    command: command.map((word, i) => systemdWord(i === 0 ? word : word.replaceAll("$", "$$$$"))).join(" "),
    environment: variables.map(([key, value]) => `Environment=${systemdWord(`${key}=${value}`)}`).join("\n"),
  });
  const systemctl = (...args: string[]): string[] => ["systemctl", "--user", ...args];
  return {
    manager: "systemd",
    path: join(env.XDG_CONFIG_HOME || join(home, ".config"), "systemd", "user", `${id}.service`),
    content: Buffer.from(content),
    probe: systemctl("show-environment"),
    start: [systemctl("daemon-reload"), systemctl("enable", "--now", `${id}.service`)],
    stop: [systemctl("disable", "--now", `${id}.service`)],
  };
}

/** The command in a file that `serviceOf` made, word by word. Empty if there is none. */
export function commandIn(manager: Manager, content: Buffer): string[] {
  if (manager === "launchd") {
    const array = /<key>ProgramArguments<\/key>\s*<array>(.*?)<\/array>/s.exec(String(content))?.[1] ?? "";
    return Array.from(array.matchAll(/<string>(.*?)<\/string>/gs), ([, word = ""]) => fromXml(word));
  }
  if (manager === "schtasks") {
    const line = /<Arguments>(.*?)<\/Arguments>/s.exec(content.toString("utf16le"))?.[1] ?? "";
    return quotedWords(fromXml(line)).map(fromWindowsWord);
  }
  const line = /^ExecStart=(.*)/m.exec(String(content))?.[1] ?? "";
  const words = quotedWords(line).map(fromSystemdWord);
  return words.map((word, i) => (i === 0 ? word : word.replaceAll("$$", "$")));
}

/** The words of a command line, without their quotes and with their escapes. */
function quotedWords(line: string): string[] {
  return Array.from(line.matchAll(/"((?:[^"\\]|\\.)*)"|\S+/gs), ([bare, quoted]) => quoted ?? bare);
}

function filled(template: string, values: Record<string, string>): string {
  return fillPlaceholders(readFileSync(assetPath("templates", "services", template), "utf8"), values);
}

/** Systemd reads C escapes inside quotes, and `%` as the start of a specifier. */
function systemdWord(text: string): string {
  return JSON.stringify(text).replaceAll("%", "%%");
}

function fromSystemdWord(word: string): string {
  const unescaped = word.replace(/\\(?:["\\bfnrt]|u[\da-f]{4})/g, (sequence) => JSON.parse(`"${sequence}"`));
  return unescaped.replaceAll("%%", "%");
}

/** Quotes an argument. Windows takes a backslash as an escape only before a quote, so only those are doubled. */
function windowsWord(text: string): string {
  return `"${text.replace(/(\\*)("|$)/g, (_, slashes: string, quote: string) => slashes + slashes + (quote && '\\"'))}"`;
}

function fromWindowsWord(word: string): string {
  return word.replace(
    /(\\+)("|$)/g,
    (_, run: string, quote: string) => run.slice(0, Math.floor(run.length / 2)) + quote,
  );
}

function xml(text: string): string {
  return text.replace(/[&<>"']/g, (char) => `&#${char.charCodeAt(0)};`);
}

function fromXml(text: string): string {
  const named: Record<string, string> = { amp: "&", lt: "<", gt: ">", quot: '"', apos: "'" };
  const entity = /&(?:#(\d+)|(amp|lt|gt|quot|apos));/g;
  return text.replace(entity, (_, code, name) => named[name] ?? String.fromCharCode(code));
}
