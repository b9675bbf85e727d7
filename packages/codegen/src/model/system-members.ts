// The members of the vendor's classes that bear on their subclasses. From the class reference.
// Of Ensemble's, it confirms Ens.StreamContainer's properties and adaptor, and Ens.Request's adaptor; a tutorial shows
// Ens.StringRequest's StringValue. The others, and StreamSet, rest on how applications use them.
import type {
  ArgumentDefinition,
  ClassDefinition,
  MethodDefinition,
  Parameters,
  PropertyDefinition,
} from "./definitions.js";

const property = (name: string, type: string, description: string, more: Partial<PropertyDefinition> = {}) => ({
  ...{ name, type, description, parameters: {} },
  ...more,
});

const argument = (name: string, type?: string, mode: "in" | "byRef" = "in"): ArgumentDefinition => ({
  ...{ name, type, mode },
  parameters: {},
});

const method = (name: string, args: ArgumentDefinition[], description: string): MethodDefinition => ({
  ...{ name, args, description },
  ...{ classMethod: false, returnType: "%Status", returnParameters: {} },
});

/** For a length that differs between versions, and so is left to the server. */
const ANY_LENGTH: { parameters: Parameters } = { parameters: { MAXLEN: "" } };
const TRANSIENT = { transient: true };
const MAPPING = argument("mappingName", "%String");
const XML_FORM = [argument("top", "%String"), argument("format", "%String")];
const XML_ADAPTOR = { supers: ["%XML.Adaptor"] };
const TEXT_MESSAGE = { ...XML_ADAPTOR, properties: [property("StringValue", "%String", "The text.", ANY_LENGTH)] };

type Offered = Partial<Pick<ClassDefinition, "supers" | "properties" | "methods">>;

/** What subclasses are generated with. No password is among them, as `toJSON()` and logs would show it. */
const OFFERED = new Map<string, Offered>([
  [
    "%JSON.Adaptor",
    {
      methods: [
        method(
          "%JSONImport",
          [argument("input"), MAPPING],
          "Sets the properties from JSON text, a stream or an object.",
        ),
        method("%JSONExport", [MAPPING], "Writes the object as JSON to the current device."),
        method("%JSONExportToString", [argument("json", "%String", "byRef"), MAPPING], "Sets `json` to the JSON."),
        method(
          "%JSONExportToStream",
          [argument("json", "%Stream.Object", "byRef"), MAPPING],
          "Sets `json` to the JSON.",
        ),
      ],
    },
  ],
  [
    "%XML.Adaptor",
    {
      methods: [
        method("XMLExport", XML_FORM, "Writes the object as XML to the current device."),
        method("XMLExportToString", [argument("xml", "%String", "byRef"), ...XML_FORM], "Sets `xml` to the XML."),
        method(
          "XMLExportToStream",
          [argument("xml", "%Stream.Object", "byRef"), ...XML_FORM],
          "Sets `xml` to the XML.",
        ),
      ],
    },
  ],
  [
    "%SOAP.WebClient",
    {
      properties: [
        property("Location", "%String", "The service's URL.", { ...ANY_LENGTH, ...TRANSIENT }),
        property("Timeout", "%Integer", "Seconds to wait for a response.", TRANSIENT),
        property("OpenTimeout", "%Integer", "Seconds to wait for a connection.", TRANSIENT),
        property("SSLConfiguration", "%String", "The server's TLS configuration to use.", TRANSIENT),
      ],
    },
  ],
  ...["Ens.MessageBody", "Ens.Request", "Ens.Response"].map((name) => [name, XML_ADAPTOR] as const),
  ...["Ens.StringRequest", "Ens.StringResponse", "Ens.StringContainer"].map((name) => [name, TEXT_MESSAGE] as const),
  [
    "Ens.StreamContainer",
    {
      ...XML_ADAPTOR,
      properties: [
        property("Stream", "%Stream.Object", "The content.", { calculated: true }),
        property("OriginalFilename", "%String", "The file that the content came from.", ANY_LENGTH),
      ],
      methods: [{ ...method("StreamSet", [argument("stream", "%Stream.Object")], ""), private: true }],
    },
  ],
  [
    "Ens.AlertRequest",
    {
      ...XML_ADAPTOR,
      properties: [
        property("SourceConfigName", "%String", "The production item that raised the alert.", ANY_LENGTH),
        property("AlertText", "%String", "What happened.", ANY_LENGTH),
      ],
    },
  ],
]);

export function withOfferedMembers(name: string, outline: ClassDefinition): ClassDefinition {
  const offered = OFFERED.get(name);
  return offered ? { ...outline, ...offered, supers: [...outline.supers, ...(offered.supers ?? [])] } : outline;
}
