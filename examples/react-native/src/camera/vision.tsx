import { StyleSheet } from 'react-native';
import { type CameraPreviewOutput, NativePreviewView, VisionCamera } from 'react-native-vision-camera';
import type { CameraAdapterOptions } from 'stepup-engine/adapters/camera';
import { createVisionCameraAdapter, type VisionCameraPreview } from 'stepup-engine/adapters/vision-camera';

export const createCamera = (options: CameraAdapterOptions) =>
  createVisionCameraAdapter({ ...options, visionCamera: VisionCamera });

export const renderPreview = (preview: VisionCameraPreview<CameraPreviewOutput>) => (
  <NativePreviewView previewOutput={preview.previewOutput} style={StyleSheet.absoluteFill} />
);
