import { damaged } from "../messages.js";

export interface XmlNode {
  readonly name: string;
  readonly attributes: Readonly<Partial<Record<string, string>>>;
  readonly children: readonly XmlNode[];
  readonly text: string;
}

type Parsed = Record<string, unknown>;

function toNode(name: string, content: Parsed[], attributes: XmlNode["attributes"] = {}): XmlNode {
  const children: XmlNode[] = [];
  let text = "";
  for (const { ":@": own, ...item } of content) {
    for (const [key, value] of Object.entries(item)) {
      if (key === "#text") text += String(value);
      else children.push(toNode(key, value as Parsed[], own as XmlNode["attributes"]));
    }
  }
  return { name, attributes, children, text };
}

/** The document's root. Entities are not expanded, so a small file cannot grow into a large one. */
export async function parseXml(text: string, path: string): Promise<XmlNode> {
  const { XMLParser } = await import("fast-xml-parser");
  const parser = new XMLParser({
    preserveOrder: true,
    ignoreAttributes: false,
    attributeNamePrefix: "",
    parseTagValue: false,
    processEntities: false,
    ignorePiTags: true,
    ignoreDeclaration: true,
    removeNSPrefix: true,
  });
  let root: XmlNode | undefined;
  try {
    root = toNode("", parser.parse(text) as Parsed[]).children.at(0);
  } catch {
    root = undefined;
  }
  // The parser forgives elements that are never closed, as in a file that was cut short.
  if (!root || !text.includes(`${root.name}>`, text.lastIndexOf("</"))) {
    throw damaged(path, "The XML is not well formed, or ends too soon.");
  }
  return root;
}

/** Every element of this name below `node`, in the order of the document. Case is ignored. */
export function findAll(node: XmlNode, name: string): XmlNode[] {
  return node.children.flatMap((child) =>
    child.name.toLowerCase() === name.toLowerCase() ? [child] : findAll(child, name),
  );
}

export function textOf(node: XmlNode, name: string): string | undefined {
  return findAll(node, name).at(0)?.text;
}
