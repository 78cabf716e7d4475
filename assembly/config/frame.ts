/** On the ground, I stands for the Earth-fixed frame. Both modules are told which it is. */
export let onRoof: bool = false;

export function setOnRoof(rooftop: bool): void {
  onRoof = rooftop;
}
