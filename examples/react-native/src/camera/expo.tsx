import { Camera, CameraView } from 'expo-camera';
import { File } from 'expo-file-system';
import { StyleSheet } from 'react-native';
import type { CameraAdapterOptions } from 'stepup-engine/adapters/camera';
import { createExpoCameraAdapter, type ExpoCameraPreview } from 'stepup-engine/adapters/expo-camera';

export const createCamera = (options: CameraAdapterOptions) =>
  createExpoCameraAdapter({ ...options, camera: Camera, File });

export const renderPreview = (preview: ExpoCameraPreview) => (
  <CameraView key={preview.key} {...preview.props} style={StyleSheet.absoluteFill} />
);
