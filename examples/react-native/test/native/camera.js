// The native side of expo-camera, expo-file-system and react-native-vision-camera, over one camera.
import { modules } from './expo';

const createCameraState = () => ({
  /** Gives the JPEG in front of the lens. */
  see: undefined,
  isAllowed: true,
  isRunning: false,
  taken: 0,
  /** Pictures in the cache folder, and native images that were not disposed of. */
  leftovers: new Set(),
});

export const camera = createCameraState();

beforeEach(() => {
  Object.assign(camera, createCameraState());
});

function capture() {
  if (!camera.isRunning) throw new Error('The camera is not running.');
  camera.taken++;
  return camera.see();
}

/** Gives a JPEG an EXIF orientation, in a segment with that one field. */
function withOrientation(jpeg, tag) {
  const exif = `ffe10022 457869660000 4d4d002a00000008 0001 0112000300000001 000${tag}0000 00000000`;
  return Buffer.concat([jpeg.subarray(0, 2), Buffer.from(exif.replaceAll(' ', ''), 'hex'), jpeg.subarray(2)]);
}

/** expo-camera turns each picture by gravity. This phone lies nearly flat, so any side may come out on top. */
const turnByGravity = (jpeg) => withOrientation(jpeg, [1, 6, 3, 8][camera.taken % 4]);

modules.ExpoCamera = {
  requestCameraPermissionsAsync: async () => ({ granted: camera.isAllowed }),
  // Expo copies these onto the view's component, which lets the fake run for as long as that is mounted.
  ViewPrototypes: {
    ExpoCamera: {
      componentDidMount() {
        camera.isRunning = true;
        setTimeout(this.props.onCameraReady);
      },
      componentWillUnmount() {
        camera.isRunning = false;
      },
      async pausePreview() {
        camera.isRunning = false;
      },
      async takePicture({ base64 }) {
        const jpeg = turnByGravity(capture());
        const uri = `file:///cache/Camera/${camera.taken}.jpg`;
        camera.leftovers.add(uri);
        return { uri, format: 'jpg', base64: base64 ? jpeg.toString('base64') : undefined };
      },
    },
  },
};

modules.FileSystem = {
  FileSystemDirectory: class {},
  FileSystemFile: class {
    constructor(uri) {
      this.uri = uri;
    }
    validatePath() {}
    delete() {
      if (!camera.leftovers.delete(this.uri)) throw new Error(`There is no ${this.uri}.`);
    }
  },
};

function createNativeObject(members) {
  const native = { ...members, dispose: () => camera.leftovers.delete(native) };
  camera.leftovers.add(native);
  return native;
}

const createNativeImage = (jpeg) =>
  createNativeObject({
    width: 640,
    height: 480,
    resizeAsync: async () => createNativeImage(jpeg),
    toEncodedImageDataAsync: async () => ({ buffer: Uint8Array.from(jpeg).buffer }),
  });

const subscribe = () => ({ remove() {} });

function createSession() {
  let onStarted;
  return {
    async configure() {},
    async start() {
      camera.isRunning = true;
      setTimeout(onStarted);
    },
    async stop() {
      camera.isRunning = false;
    },
    addOnStartedListener(listener) {
      onStarted = listener;
      return subscribe();
    },
    addOnErrorListener: subscribe,
    addOnInterruptionStartedListener: subscribe,
  };
}

const cameraFactory = {
  cameraPermissionStatus: 'not-determined',
  requestCameraPermission: async () => camera.isAllowed,
  createDeviceFactory: async () => ({
    cameraDevices: [],
    addOnCameraDevicesChangedListener: subscribe,
    getDefaultCamera: (position) => ({ position }),
  }),
  createCameraSession: async () => createSession(),
  createPreviewOutput: () => ({}),
  createPhotoOutput: () => ({
    async capturePhoto() {
      const jpeg = capture();
      return createNativeObject({ isMirrored: false, toImageAsync: async () => createNativeImage(jpeg) });
    },
  }),
  createOrientationManager: () => ({
    currentOrientation: 'up',
    startOrientationUpdates() {},
    stopOrientationUpdates() {},
  }),
};

globalThis.NitroModulesProxy = {
  version: require('react-native-nitro-modules/package.json').version,
  createHybridObject: (name) => (name === 'CameraFactory' ? cameraFactory : {}),
};
