// The two camera libraries, as their published source behaves. Each fake has the same switches.
import sharp from 'sharp';
import { createExpoCameraAdapter } from 'stepup-engine/adapters/expo-camera';
import { createVisionCameraAdapter } from 'stepup-engine/adapters/vision-camera';

const switches = () => ({
  /** The JPEG quality of each picture, from 0 to 1. */
  qualities: [],
  permit: async () => true,
  /** The native side starting; it may reject or wait. */
  start: async () => {},
  /** The native side taking a picture; it may reject or wait. */
  expose: async () => {},
});

/** The EXIF orientation that has a viewer turn a picture clockwise by so many degrees. */
const exifTags = { 0: 1, 90: 6, 180: 3, 270: 8 };
/** A phone's sensor lies on its side. */
const sensorDegrees = 270;

/**
 * expo-camera's JPEG of an upright scene. `held` is how far the phone is turned against the person, and `lastTilt`
 * is what gravity said of that before the phone lay flat. iOS then assumes portrait, and Android keeps the last
 * reading. iOS only tags the sensor's pixels, where Android turns them.
 */
async function develop(scene, { os, held, isFlat, lastTilt }, { exif }) {
  const assumed = isFlat ? { ios: 0, android: lastTilt }[os] : held;
  const turn = (picture, degrees) => sharp(picture).rotate(degrees).jpeg({ quality: 95 }).toBuffer();
  const raw = await turn(scene, sensorDegrees + held);
  const correction = (720 - sensorDegrees - assumed) % 360;
  if (os === 'android' && !exif) return turn(raw, correction);
  return sharp(raw).withMetadata({ orientation: exifTags[correction] }).toBuffer();
}

/** A picture is the instruction's name. With `scenes`, a JPEG for each instruction, it is taken in `posture`. */
export function expo({ scenes, posture, ...options }) {
  const phone = { ...switches(), files: new Set(), views: [], cannotDelete: false, isMounting: true };
  let count = 0;
  class File {
    constructor(uri) {
      this.uri = uri;
    }
    delete() {
      if (phone.cannotDelete || !phone.files.delete(this.uri)) throw new Error('Cannot delete');
    }
  }
  const camera = { requestCameraPermissionsAsync: async () => ({ granted: await phone.permit() }) };
  const adapter = createExpoCameraAdapter({ camera, File, ...options });

  // An app that mounts the view and never unmounts it, so that only the adapter can stop the camera.
  adapter.subscribe(({ preview }) => {
    if (!preview || !phone.isMounting || phone.views.at(-1)?.key === preview.key) return;
    const { props, key } = preview;
    const view = {
      key,
      props,
      isOn: false,
      async takePictureAsync({ base64, exif, quality }) {
        phone.qualities.push(quality);
        const pose = adapter.getSnapshot().preview.instruction;
        await phone.expose();
        const uri = `file:///cache/${++count}.jpg`;
        phone.files.add(uri);
        const isRight = base64 && !exif && props.mirror === false && props.pictureSize === '640x480';
        const picture = scenes ? (await develop(scenes[pose], posture, { exif })).toString('base64') : pose;
        return { uri, base64: isRight ? picture : 'wrong' };
      },
      async pausePreview() {
        view.isOn = false;
      },
    };
    phone.views.push(view);
    props.ref(view);
    phone.start().then(() => {
      view.isOn = true;
      props.onCameraReady();
    }, props.onMountError);
  });
  return Object.assign(phone, {
    adapter,
    isOn: () => phone.views.some(({ isOn }) => isOn),
    pictures: () => phone.files.size,
  });
}

export function visionCamera(options) {
  const phone = {
    ...switches(),
    listeners: new Set(),
    held: new Set(),
    isMirrored: false,
    cameras: ['front', 'back'],
  };
  let isRunning = false;
  const native = (members) => {
    const object = { ...members, dispose: () => phone.held.delete(object) };
    phone.held.add(object);
    return object;
  };
  const image = (picture) =>
    native({
      ...picture,
      mirrorHorizontallyAsync: async () => image({ ...picture, isFlipped: !picture.isFlipped }),
      resizeAsync: async (width, height) => image({ ...picture, width, height }),
      async toEncodedImageDataAsync(format, quality) {
        const { pose, width, height, isFlipped } = picture;
        phone.qualities.push(quality / 100);
        const isRight = `${format} ${width}x${height} ${isFlipped}` === 'jpg 480x640 false';
        return { buffer: new TextEncoder().encode(isRight ? pose : 'wrong').buffer };
      },
    });
  const on = (event) => (listener) => {
    const entry = { event, listener };
    phone.listeners.add(entry);
    return { remove: () => phone.listeners.delete(entry) };
  };
  phone.emit = (name, value) => {
    for (const { event, listener } of [...phone.listeners]) if (event === name) listener(value);
  };

  const visionCamera = {
    cameraPermissionStatus: 'not-determined',
    requestCameraPermission: () => phone.permit(),
    createDeviceFactory: async () => ({
      getDefaultCamera: (side) => phone.cameras.find((one) => one === side),
    }),
    createPreviewOutput: () => 'the preview',
    createPhotoOutput() {
      phone.output = {
        async capturePhoto() {
          const pose = adapter.getSnapshot().preview.instruction;
          await phone.expose();
          const { isMirrored } = phone;
          const toImageAsync = async () => image({ pose, width: 3024, height: 4032, isFlipped: isMirrored });
          return native({ isMirrored, toImageAsync });
        },
      };
      return phone.output;
    },
    createOrientationManager(source) {
      let subscription;
      return {
        // As on iOS, which reads the screen's orientation on its main queue, and then tells the listener.
        currentOrientation: undefined,
        startOrientationUpdates(listener) {
          subscription = on('orientation')(listener);
          queueMicrotask(() => phone.emit('orientation', source === 'interface' ? 'left' : 'down'));
        },
        stopOrientationUpdates: () => subscription.remove(),
      };
    },
    createCameraSession: async () => ({
      async configure([connection]) {
        phone.connection = connection ?? phone.connection;
      },
      async start() {
        await phone.start();
        isRunning = true;
        phone.emit('started');
      },
      async stop() {
        isRunning = false;
      },
      addOnStartedListener: on('started'),
      addOnErrorListener: on('error'),
      addOnInterruptionStartedListener: on('interruption'),
    }),
  };
  const adapter = createVisionCameraAdapter({ visionCamera, ...options });
  return Object.assign(phone, {
    adapter,
    isOn: () => isRunning || phone.listeners.size > 0,
    pictures: () => phone.held.size,
  });
}
