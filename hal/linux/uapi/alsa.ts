// alsa/asoundlib.h. Its structures are opaque.
export const SND_PCM_STREAM_PLAYBACK = 0;
export const SND_PCM_NONBLOCK = 1;
export const SND_PCM_ACCESS_RW_INTERLEAVED = 3;
export const SND_PCM_FORMAT_S16_LE = 2;
export const SND_CTL_ELEM_IFACE_PCM = 3;

export const SND_CHMAP_FL = 3;
export const SND_CHMAP_FR = 4;
export const SND_CHMAP_RL = 5;
export const SND_CHMAP_RR = 6;
export const SND_CHMAP_FC = 7;
export const SND_CHMAP_LFE = 8;
export const SND_CHMAP_SL = 9;
export const SND_CHMAP_SR = 10;

export const IEC958_AES0_NONAUDIO = 0x02;
export const IEC958_AES0_CON_NOT_COPYRIGHT = 0x04;
export const IEC958_AES1_CON_PCM_CODER = 0x02;
export const IEC958_AES1_CON_ORIGINAL = 0x80;
export const IEC958_AES3_CON_FS_44100 = 0;
export const IEC958_AES3_CON_FS_NOTID = 1;
export const IEC958_AES3_CON_FS_48000 = 2;
export const IEC958_AES3_CON_FS_32000 = 3;
