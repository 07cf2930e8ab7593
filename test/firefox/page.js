// The least app that asks for a password. It shows the question, then the outcome.
import { createStepUp } from 'stepup-engine';
import { createVerifierClient } from 'stepup-engine/adapters/http';
import { createInspector } from 'stepup-engine/inspect';

const [button, form, input, output] = ['button', 'form', 'input', 'output'].map((tag) =>
  document.querySelector(tag),
);
const { server, password } = createVerifierClient({ url: '/', headers: { 'x-user': '"ann"' } });
const inspect = createInspector({ url: new URLSearchParams(location.search).get('inspector') });
const stepUp = createStepUp({ server, password, inspect });

stepUp.on('getPassword', ({ attemptsLeft }) => {
  output.value = `${attemptsLeft} attempts left`;
});
form.onsubmit = (event) => {
  event.preventDefault();
  stepUp.setPassword(input.value);
  input.value = '';
};
button.onclick = async () => {
  const { notifications } = await stepUp.getNotifications();
  output.value = (await stepUp.updateNotification(notifications[0].id, 'HOLD')).status;
};
