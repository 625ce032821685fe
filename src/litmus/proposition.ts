import { type Place, type Proposition, placeText, type Value } from "./test.js";

export function placesOf(proposition: Proposition): Place[] {
  switch (proposition.kind) {
    case "constant":
      return [];
    case "equals":
      return typeof proposition.to === "object" ? [proposition.place, proposition.to] : [proposition.place];
    case "not":
      return placesOf(proposition.operand);
    default:
      return proposition.operands.flatMap(placesOf);
  }
}

export function holds(proposition: Proposition, valueAt: (place: Place) => Value): boolean {
  switch (proposition.kind) {
    case "constant":
      return proposition.holds;
    case "equals": {
      const { place, to } = proposition;
      return valueAt(place) === (typeof to === "object" ? valueAt(to) : to);
    }
    case "not":
      return !holds(proposition.operand, valueAt);
    case "and":
      return proposition.operands.every((operand) => holds(operand, valueAt));
    case "or":
      return proposition.operands.some((operand) => holds(operand, valueAt));
  }
}

export function propositionText(proposition: Proposition): string {
  switch (proposition.kind) {
    case "constant":
      return String(proposition.holds);
    case "equals": {
      const { place, to } = proposition;
      return `${placeText(place)}=${typeof to === "object" ? placeText(to) : to}`;
    }
    case "not":
      return `not (${propositionText(proposition.operand)})`;
    case "and":
      return proposition.operands
        .map((operand) => (operand.kind === "or" ? `(${propositionText(operand)})` : propositionText(operand)))
        .join(" /\\ ");
    case "or":
      return proposition.operands.map(propositionText).join(" \\/ ");
  }
}
