import { mountChart } from './charts';
import { findAll } from './dom';
import { Timeline } from './timeline';

findAll(document, '.chart').forEach(mountChart);
// A canvas keeps the colours that it was drawn in.
matchMedia('(prefers-color-scheme: dark)').onchange = () => location.reload();

for (const picker of findAll<HTMLSelectElement>(document, '#setting')) {
  picker.onchange = () => {
    findAll(document, '.setting').forEach((panel, index) => {
      panel.hidden = index !== picker.selectedIndex;
    });
  };
}

for (const root of findAll(document, '#timeline')) {
  const timeline = new Timeline(root);
  for (const row of findAll(document, '[data-step]')) {
    row.onclick = () => timeline.pick(Number(row.dataset.step), Number(row.dataset.task));
  }
}
