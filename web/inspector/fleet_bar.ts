// The way from one meter of a fleet to another.
import { button, counted, h, signButton } from "../dom.ts";
import { isEdited, type Member } from "./fleet.ts";
import { grid } from "./grid.ts";
import { badge, openDialog } from "./parts.ts";

function openPicker(title: string, members: Member[], choose: (member: Member) => void): void {
  openDialog(title, (close) => [
    grid<Member>(
      "meters",
      [
        {
          name: "Meter",
          text: ({ name }) => name,
          show: (name, member) => button(name, () => (close(), choose(member)), { class: "link" }),
        },
        { name: "Tables", style: "number", text: ({ versions }) => String(versions[0]?.tables.size ?? "") },
        {
          name: "State",
          text: (member) => member.error ? "unreadable" : isEdited(member) ? "edited" : "",
          show: (text, { error }) => text && badge(error ? "error" : "note", text),
        },
        { name: "Cause", style: "prose", text: ({ error }) => error?.message ?? "" },
      ],
      members,
      25,
    ),
  ]);
  document.querySelector<HTMLElement>("dialog input, dialog .link")?.focus();
}

export function fleetBar(members: Member[], current: Member, choose: (member: Member) => void): HTMLElement {
  const index = members.indexOf(current);
  const unread = members.filter(({ error }) => error);
  const step = (by: number) => (): void => choose(members.at((index + by) % members.length)!);
  const place = `Meter ${(index + 1).toLocaleString("en-US")} of ${members.length.toLocaleString("en-US")}`;
  const controls = [
    signButton("‹", "Previous meter", step(-1)),
    button(place, () => openPicker("Choose a meter", members, choose), { class: "menu", "aria-haspopup": "dialog" }),
    signButton("›", "Next meter", step(1)),
    ...!unread.length ? [] : [
      button(`${counted(unread.length, "meter")} unreadable`, () => openPicker("Unreadable meters", unread, choose), {
        class: "danger",
        "aria-haspopup": "dialog",
      }),
    ],
  ];
  controls.forEach((control, at) => control.id = `fleet-${at}`);
  return h("nav.fleet", { "aria-label": "Fleet" }, ...controls);
}
