const toHex = (base64: string) =>
  Array.from(atob(base64), (byte) => byte.charCodeAt(0).toString(16).padStart(2, '0')).join('');

/** The end of the library's SubjectPublicKeyInfo: a modulus of 2048 bits, and the exponent 65537. */
const rsa2048 = /0282010100([0-9a-f]{512})0203010001$/;

/**
 * Whether this key made the signature, over any text. Only then does the RSA operation reveal the padding of RFC
 * 8017, section 9.2. This is needed because the library cannot say which key it holds. The result only selects the
 * reason of a refusal, and never lets anything pass.
 */
export function isSignedBy(publicKey: string, signature: string): boolean {
  try {
    const digits = rsa2048.exec(toHex(publicKey))?.[1];
    if (!digits) return false;
    const [modulus, signed] = [BigInt(`0x${digits}`), BigInt(`0x${toHex(signature)}`)];
    let power = signed;
    for (let round = 0; round < 16; round++) power = (power * power) % modulus;
    return ((power * signed) % modulus).toString(16).startsWith(`1${'ff'.repeat(8)}`);
  } catch {
    // The input is not base64, or the runtime has no BigInt.
    return false;
  }
}
