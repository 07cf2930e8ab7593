// For react-native-vision-camera, export from './vision' instead.
export { createSelfieAdapter, Viewfinder } from './expo';
