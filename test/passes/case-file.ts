// The text files in cases/. docs/contributing.md describes them.

const TITLE = "=== ";
const SECTION = "--- ";

/** A file's cases, each with its settings and its sections by name. */
export function parseCases(text) {
  const cases = [];
  let section = null;
  for (const line of text.split("\n")) {
    if (line.startsWith(TITLE)) {
      cases.push({ title: line.slice(TITLE.length), settings: {}, sections: {} });
      section = null;
    } else if (line.startsWith(SECTION)) {
      section = line.slice(SECTION.length);
      cases.at(-1).sections[section] = "";
    } else if (line !== "" && section !== null) {
      cases.at(-1).sections[section] += `${line}\n`;
    } else if (line !== "") {
      const [, key, value] = /^([a-z ]+): (.*)$/.exec(line);
      cases.at(-1).settings[key] = value;
    }
  }
  return cases;
}

export function printCases(cases) {
  const printCase = ({ title, settings, sections }) =>
    [
      `${TITLE}${title}\n`,
      ...Object.entries(settings).map(([key, value]) => `${key}: ${value}\n`),
      ...Object.entries(sections).map(([name, text]) => `${SECTION}${name}\n${text}`),
    ].join("");
  return cases.map(printCase).join("\n");
}
