/**
 * Runs in the page. Measures a chart as the browser has drawn it, and returns what is wrong with it:
 * text outside its box, boxes or texts that overlap, arrows through what is not theirs, anything out of view.
 */
export function measureChart() {
  const svg = document.querySelector('.diagram').ownerSVGElement;
  const all = (selector, within = svg) => [...within.querySelectorAll(selector)];
  // Firefox pads the client rectangle of a text, but not its own box.
  function getTextBox(text) {
    const { x, y, width, height } = text.getBBox();
    const { a: scale, e: left, f: top } = text.getScreenCTM();
    return new DOMRect(left + scale * x, top + scale * y, scale * width, scale * height);
  }
  const getBox = (element) =>
    element.matches('text') ? getTextBox(element) : element.getBoundingClientRect();
  const overlap = (a, b, slack = 0) =>
    a.left < b.right - slack &&
    b.left < a.right - slack &&
    a.top < b.bottom - slack &&
    b.top < a.bottom - slack;
  const holds = (a, b) => a.left <= b.left && b.right <= a.right && a.top <= b.top && b.bottom <= a.bottom;
  const pairs = (items) => items.flatMap((a, index) => items.slice(index + 1).map((b) => [a, b]));

  const shapes = all('.state, .label').map((group) => ({
    name: group.querySelector('text').textContent,
    box: getBox(group.querySelector('.box, .card')),
    isOuter: group.matches('.outer'),
    isOwn: group.matches('.own'),
    texts: all('text', group),
    keys: all('.row', group).map((row) => row.dataset.transition),
  }));
  const tools = all('.canvas-tools', document).map(getBox);
  const isInView = (box) => holds(getBox(svg), box) && !tools.some((tool) => overlap(tool, box));
  const faults = [];

  for (const { name, box, texts } of shapes) {
    if (!isInView(box)) faults.push(`${name} is out of view`);
    for (const text of texts) if (!holds(box, getBox(text))) faults.push(`${text.textContent} is clipped`);
  }
  for (const [a, b] of pairs(shapes)) {
    if (overlap(a.box, b.box) && !((a.isOuter || b.isOwn) && holds(a.box, b.box)))
      faults.push(`${a.name} overlaps ${b.name}`);
  }
  // A text's box includes the space between lines, which neighbours may share.
  for (const [a, b] of pairs(all('text'))) {
    if (overlap(getBox(a), getBox(b), 2)) faults.push(`${a.textContent} overlaps ${b.textContent}`);
  }
  for (const line of all('.line')) {
    const own = line.parentElement.dataset.transitions.split(',');
    const others = shapes.filter(({ isOuter, keys }) => !isOuter && !keys.some((key) => own.includes(key)));
    for (let along = 0; along < line.getTotalLength(); along += 3) {
      const { x, y } = line.getPointAtLength(along).matrixTransform(line.getScreenCTM());
      const point = { left: x, right: x, top: y, bottom: y };
      const hit = others.find(({ box }) => overlap(box, point, 2));
      if (hit || !isInView(point))
        faults.push(`the arrow of ${own} ${hit ? `crosses ${hit.name}` : 'is out of view'}`);
    }
  }

  const getFontSize = (text) => text.getAttribute('font-size') * text.getScreenCTM().a;
  return {
    faults: [...new Set(faults)],
    smallestLabel: Math.min(...all('.row :is(.plain, .guard)').map(getFontSize)),
    mainPath: all('.main .line').map((line) => [
      Math.round(getBox(line).left),
      Math.round(getBox(line).right),
    ]),
  };
}
