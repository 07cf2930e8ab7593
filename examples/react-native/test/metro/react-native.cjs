// As on a phone: each export is a getter, and NativeModules refuses a new module.
const modules = new Proxy(
  {},
  {
    get: () => null,
    set() {
      throw new Error("Tried to insert a NativeModule into the bridge's NativeModule proxy.");
    },
  },
);

module.exports = {
  get NativeModules() {
    return modules;
  },
  get DeviceEventEmitter() {
    return globalThis.emitter;
  },
};
