// For react-native-vision-camera, export from './vision' instead, and take its three packages out of
// `expo.autolinking.exclude` in package.json.
export { createCamera, renderPreview } from './expo';
