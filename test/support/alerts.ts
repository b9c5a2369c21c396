const EPICENTRE = { latitude: 38.1, longitude: 142.9, depth: 24 };
export const EARTHQUAKE = { warningId: 77, cancelled: false, epicentre: EPICENTRE, origin: -9 };

const CONTENTS = {
  earthquake: {
    areas: ["Iwate", "Miyagi"],
    areaCodes: [5, 6],
    local: true,
    epicentre: EPICENTRE,
    earthquakes: [EARTHQUAKE],
    updateFlag: 0,
  },
  emergency: { areas: ["Kanto"], areaCodes: [0x5a5], serviceId: 103, signalClass: 2 },
  eas: {
    areas: ["Pennsylvania county 091"],
    code: "TOR",
    title: "TORNADO WARNING",
    text: "Take shelter now in a basement or an inner room.",
    texts: { eng: "Take shelter now in a basement or an inner room.", spa: "Refúgiese ahora." },
    exceptChannels: [],
  },
  alarm: { areas: [] },
  audio: { areas: [], serviceId: 101 },
};

/** An alert as the app gets it, for the channels of `services`. */
export const alertOf = (kind: string, fields = {}) => ({
  id: 1 + Object.keys(CONTENTS).indexOf(kind),
  at: 0,
  since: 0,
  kind,
  state: "start",
  test: false,
  drill: false,
  multiplex: 0,
  ...CONTENTS[kind],
  ...fields,
});
