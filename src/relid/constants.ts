/** The SDK's log levels, which apps read as they load. Nothing here logs. */
export const RDNALoggingLevel = {
  RDNA_NO_LOGS: 0,
  RDNA_LOG_WARN: 1,
  RDNA_LOG_NOTIFY: 2,
  RDNA_LOG_NETWORK: 3,
  RDNA_LOG_DNA: 4,
  RDNA_LOG_DEBUG: 5,
  RDNA_LOG_VERBOSE: 6,
} as const;

/** The SDK's kinds of device authentication, which apps turn into names. No event here has one. */
export const RDNALDACapabilities = {
  RDNA_LDA_INVALID: 0,
  RDNA_LDA_FINGERPRINT: 1,
  RDNA_LDA_FACE: 2,
  RDNA_LDA_PATTERN: 3,
  RDNA_LDA_SSKB_PASSWORD: 4,
  RDNA_SEC_QA: 5,
  RDNA_IDV_EXT_BIO_OPT_IN: 6,
  RDNA_IDV_EXT_BIO_OPT_OUT: 7,
  RDNA_LDA_DEVICE_PASSCODE: 8,
  RDNA_DEVICE_LDA: 9,
  // The vendor's value for this one was not found.
  RDNA_LDA_BIOMETRIC: 10,
} as const;
