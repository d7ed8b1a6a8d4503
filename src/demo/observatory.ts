export const QUEUE_URI = "observatory://queue";
export const WEATHER_URI = "observatory://weather";
export const TELESCOPES = ["reflector", "refractor", "wide-field"] as const;

type Observation = { id: string; target: string; telescope: string; total_seconds: number };

/** What changes while the demo runs. */
export class Observatory {
  queue: Observation[] = [{ id: "obs-1", target: "Ring Nebula", telescope: "reflector", total_seconds: 1800 }];
  weather = sampleWeather();
  onChange?: (uri: string) => void;
  #lastId = 1;

  schedule(details: Omit<Observation, "id">): Observation {
    const observation = { id: `obs-${++this.#lastId}`, ...details };
    this.queue.push(observation);
    this.onChange?.(QUEUE_URI);
    return observation;
  }

  clearQueue(): Observation[] {
    const removed = this.queue.splice(0);
    this.onChange?.(QUEUE_URI);
    return removed;
  }

  measureWeather(): void {
    this.weather = sampleWeather();
    this.onChange?.(WEATHER_URI);
  }
}

function sampleWeather() {
  const about = (usual: number, spread: number) => Number((usual + (Math.random() - 0.5) * spread).toFixed(1));
  return {
    measured_at: new Date().toISOString(),
    temperature_celsius: about(4, 1),
    wind_km_per_hour: about(11, 6),
    humidity_percent: about(38, 4),
  };
}
