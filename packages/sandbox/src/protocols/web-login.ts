// The server's own login page, and who it takes a caller to be.
import { acceptsLogin, type Settings } from "../settings/options.js";
import { htmlPage, type WebReply, type WebSession } from "./web-sessions.js";

/** What the names of the server's reserved fields start with. */
export const fieldPrefix = ({ product }: Settings): string => (product === "cache" ? "Cache" : "IRIS");

/** As `$USERNAME` gives it. */
export const fullUserName = ({ securityDomain }: Settings, name: string): string =>
  securityDomain && !name.includes("@") ? `${name}@${securityDomain}` : name;

/** The user's full name, if the login is good. A name without a domain is in the default one. */
export function logIn(settings: Settings, name: string, password: string): string | undefined {
  const user = fullUserName(settings, settings.user);
  return acceptsLogin({ ...settings, user }, fullUserName(settings, name), password) ? user : undefined;
}

/** The user that a posted form logs in. With `loginCsrf`, it must be the form that this session was sent. */
export function userOfForm(
  settings: Settings,
  form: URLSearchParams,
  session: WebSession | undefined,
): string | undefined {
  const field = (name: string) => form.get(fieldPrefix(settings) + name) ?? "";
  if (settings.loginCsrf && field("SessionToken") !== session?.token) return undefined;
  return logIn(settings, field("UserName"), field("Password"));
}

export function loginForm(settings: Settings, { token }: WebSession): WebReply {
  const prefix = fieldPrefix(settings);
  const fields = [
    settings.loginCsrf
      ? `<input type="hidden" name="${prefix}SessionToken" value="${token.replace("&", "&amp;")}">`
      : "",
    `<input name="${prefix}UserName"><input type="password" name="${prefix}Password">`,
  ];
  return htmlPage(200, "Login", `<form method="post">${fields.join("")}</form>`);
}
