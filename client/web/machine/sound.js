/** Plays the machine's sound from the daemon's binary messages. docs/web.md gives their format. */

const HEADER_SIZE = 4;

/** Seconds of sound that are kept in hand against late messages, and the most that may pile up. */
const LEAD = 0.06;
const LONGEST_LEAD = 0.25;

/** The speaker rests at any level, which a high-pass filter at about 20 Hz brings to zero. */
const FILTER_POLE = 0.997;
const SILENCE = 1e-4;

export class Sound {
    /** @type {AudioContext | undefined} */
    #context;
    #playedUntil = 0;
    /** @type {number | undefined} */
    #lastInput;
    #lastOutput = 0;

    /**
     * A browser allows this only in answer to a click or a key.
     * @param {number} sampleRate
     */
    start(sampleRate = 44100) {
        this.#context ??= new AudioContext({ sampleRate });
    }

    stop() {
        this.#context?.close();
        this.#context = undefined;
        this.#playedUntil = 0;
        this.#lastInput = undefined;
    }

    /** @param {ArrayBuffer} message */
    play(message) {
        const context = this.#context;
        if (context?.state !== "running") {
            return;
        }
        const view = new DataView(message);
        const sampleRate = view.getUint32(0) & 0xffffff;
        const samples = this.#filter(view);
        if (this.#playedUntil < context.currentTime) {
            // Pieces join without a click only if each starts on a whole sample.
            this.#playedUntil = Math.ceil((context.currentTime + LEAD) * sampleRate) / sampleRate;
        } else if (this.#playedUntil > context.currentTime + LONGEST_LEAD) {
            return;
        }
        if (samples.some((sample) => Math.abs(sample) > SILENCE)) {
            const buffer = new AudioBuffer({ length: samples.length, sampleRate });
            buffer.copyToChannel(samples, 0);
            const source = new AudioBufferSourceNode(context, { buffer });
            source.connect(context.destination);
            source.start(this.#playedUntil);
        } else if (this.#playedUntil > context.currentTime + LEAD) {
            return; // Leaving out silence takes up the delay that has built up.
        }
        this.#playedUntil += samples.length / sampleRate;
    }

    /** @param {DataView} view */
    #filter(view) {
        const samples = new Float32Array((view.byteLength - HEADER_SIZE) / 2);
        for (let i = 0; i < samples.length; i++) {
            const input = view.getInt16(HEADER_SIZE + 2 * i) / 0x8000;
            this.#lastOutput = input - (this.#lastInput ?? input) + FILTER_POLE * this.#lastOutput;
            this.#lastInput = input;
            samples[i] = this.#lastOutput;
        }
        return samples;
    }
}
