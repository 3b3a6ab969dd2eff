/**
 * Chromium's switches for the window, with their values. By itself it no longer draws WebGL without a graphics card that
 * it trusts, as in a virtual machine or over a remote desktop. These leave a working card in use.
 */
export const SWITCHES: readonly (readonly [name: string, value?: string])[] = [
  // The system's own software renderer, such as Mesa's.
  ["ignore-gpu-blocklist"],
  // Chromium's, where the system has none. It is called unsafe for pages from the web, of which this window loads none.
  ["enable-unsafe-swiftshader"],
  ["enable-features", "AllowSwiftShaderFallback,AllowSoftwareGLFallbackDueToCrashes"],
];
