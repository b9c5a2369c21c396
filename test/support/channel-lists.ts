// One small line-up in each format of channel list, written out as the tools that make them do.

const dvbv5Block = (name: string, serviceId: number, frequency: number, pids: string) => `[${name}]
	SERVICE_ID = ${serviceId}
	NETWORK_ID = 8468
	TRANSPORT_ID = ${serviceId >> 8}
${pids}
	FREQUENCY = ${frequency}
	MODULATION = QAM/64
	BANDWIDTH_HZ = 8000000
	INVERSION = AUTO
	CODE_RATE_HP = 2/3
	CODE_RATE_LP = NONE
	GUARD_INTERVAL = 1/4
	TRANSMISSION_MODE = 8K
	HIERARCHY = NONE
	DELIVERY_SYSTEM = DVBT
`;
const ZAP_TUNING =
  "INVERSION_AUTO:BANDWIDTH_8_MHZ:FEC_2_3:FEC_NONE:QAM_64:TRANSMISSION_MODE_8K:GUARD_INTERVAL_1_4:HIERARCHY_NONE";

/** A television service 769 at 474 MHz, and a radio service 1026 at 522 MHz. */
export const LISTS = {
  dvbv5: (tv: string, radio: string) =>
    [
      dvbv5Block(tv, 769, 474000000, "\tVIDEO_PID = 101\n\tAUDIO_PID = 102 103"),
      dvbv5Block(radio, 1026, 522000000, "\tAUDIO_PID = 202"),
    ].join("\n"),
  zap: (tv: string, radio: string) =>
    `${tv}:474000000:${ZAP_TUNING}:101:102:769\n${radio}:522000000:${ZAP_TUNING}:0:202:1026\n`,
  vdr: (tv: string, radio: string) =>
    `${tv};ARD:474000:B8C23D0G4M64S0T8Y0:T:27500:101=2:102=deu@3,103=eng@3:104:0:769:8468:3:0\n` +
    `${radio};ARD:522000:B8C23D0G4M64S0T8Y0:T:27500:0:202=deu@3:0:0:1026:8468:4:0\n`,
  m3u: (tv: string, radio: string) =>
    `#EXTM3U\n#EXTINF:-1,${tv}\n#EXTVLCOPT:program=769\ndvb-t://frequency=474000000:bandwidth=8\n` +
    `#EXTINF:-1 radio="true",${radio}\n#EXTVLCOPT:program=1026\ndvb-t://frequency=522000000:bandwidth=8\n`,
};
