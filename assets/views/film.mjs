// Pictures as a video, by the browser's own encoder, which records in real time.
import { sleep } from "../core/dom.mjs";
import { newPen } from "./picture.mjs";

// H.264 in MP4 is what slide programs play.
const TYPES = ["video/mp4;codecs=avc1", "video/webm;codecs=vp9", "video/webm"];
const [WHOLE_MILLISECONDS, LONGEST_FRAME] = [15_000, 500];

/** @param {Blob[]} pictures @param {(fraction: number) => unknown} progress false stops it */
export async function record(pictures, progress) {
  const { width, height } = await createImageBitmap(pictures[0]);
  const pen = newPen(width + (width % 2), height + (height % 2)); // H.264 needs even sides.
  const mimeType = String(TYPES.find((type) => MediaRecorder.isTypeSupported(type)));
  const recorder = new MediaRecorder(pen.canvas.captureStream(), {
    mimeType,
    videoBitsPerSecond: 5e6,
  });
  /** @type {Promise<Blob>} */
  const video = new Promise((done) =>
    recorder.addEventListener("dataavailable", ({ data }) => done(data)),
  );
  const each = Math.min(LONGEST_FRAME, WHOLE_MILLISECONDS / pictures.length);
  recorder.start();
  // A frame lasts until the next is drawn, so the last is drawn again.
  for (const [number, picture] of [...pictures, ...pictures.slice(-1)].entries()) {
    if (progress(number / pictures.length) === false) break;
    const [pause, image] = [sleep(each), await createImageBitmap(picture)];
    pen.drawImage(image, 0, 0, pen.canvas.width, pen.canvas.height);
    image.close();
    await pause;
  }
  recorder.stop();
  return { video: await video, ending: mimeType.includes("mp4") ? "mp4" : "webm" };
}
