/** Whether an origin, such as `http://localhost:5173`, names a loopback host. No DNS lookup is made. */
export const isLoopback = (origin: string) =>
  /^[a-z][a-z\d+.-]*:\/\/(localhost|127(\.\d{1,3}){3}|\[::1\])(:\d+)?$/i.test(origin);
