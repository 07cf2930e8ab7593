// For react-native-vision-camera, export from './vision' instead.
export { createCamera, renderPreview } from './expo';
