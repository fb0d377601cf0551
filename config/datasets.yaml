# Each data set: its subjects, where its files come from, its loader, and for each study that it suits, the kind of
# evidence that it gives. docs/extending.md explains each key, and docs/data.md has the credits and licences.
# A loader is a function under src/emgtensor/, and its module describes the form of the files.
simulated:
  title: Simulated forearm EMG
  subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  studies: {completion: simulated, gestures: simulated, synergies: simulated}

3dc:
  title: 3DC armband (Cote-Allard et al. 2019, doi:10.3390/s19122811)
  subjects: [2, 6, 7, 8, 9, 10, 11, 12, 15, 16]
  confirmation: [17, 18, 19, 20, 22]
  studies: {completion: substitute, gestures: substitute, synergies: substitute}
  loader: study.datasets.three_dc:load
  archive: https://github.com/UlysseCoteAllard/3DC-Armband/archive/2a3f3bf025ea2e75c03457ea5a5d6964ecb19adb.zip
  checksums: checksums/3dc.sha256
  files: ["*/Participant{subject}/*"]

biopatrec:
  title: BioPatRec (Ortiz-Catalan et al. 2013, Source Code for Biology and Medicine 8:11)
  subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10]
  confirmation: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20]
  studies: {completion: substitute, gestures: substitute}
  loader: study.datasets.biopatrec:load
  address: https://raw.githubusercontent.com/biopatrec/biopatrec/858ed17f446e423f7357b774314f462d45864dbf/{path}
  checksums: checksums/biopatrec.sha256
  files: ["10mov4chForearmUntargeted/{subject}.mat"]
  settings:
    gestures: {training: 2, seconds: 2.1} # People start late, so the middle 70 % of a contraction is kept.

myo-wrist:
  title: Myo armband, wrist movements (aljazfrancic/myo-readings-dataset)
  subjects: [10101, 12345, 12378, 12548, 21547, 22222, 26082, 32185, 35622, 41924]
  confirmation: [45744, 51425, 56912, 66666, 77777, 78549, 78945, 91827, 95142]
  studies: {synergies: substitute, gestures: substitute}
  loader: study.datasets.myo_wrist:load
  archive: https://github.com/aljazfrancic/myo-readings-dataset/archive/2630b1dd8b83b2fa386f06d536f64254ad541ac5.zip
  checksums: checksums/myo-wrist.sha256
  files: ["*/{subject}-*/*"]
  settings:
    gestures: {sessions: {adapting: 1, late: 1}} # People start up to a second late.

myo-days:
  title: Myo armband over thirty days (Suguru55/Wearable_Sensor_Long-term_sEMG_Dataset)
  subjects: [1, 3, 5]
  studies: {gestures: substitute}
  loader: study.datasets.myo_days:load
  archive: https://github.com/Suguru55/Wearable_Sensor_Long-term_sEMG_Dataset/archive/005b70cb0fd54f186e4fa17bcf66dcaf32937aa5.zip
  checksums: checksums/myo-days.sha256
  files: ["data/sub{subject}/*"]
  settings:
    gestures: {training: 2, seconds: 1.2}

vastus-lateralis:
  title: Vastus lateralis grid of openhdemg (Valli et al., doi:10.1016/j.jelekin.2023.102850)
  subjects: [1]
  studies: {completion: substitute, channels: substitute}
  loader: study.datasets.vastus:load
  wheel: openhdemg==0.1.2
  checksums: checksums/vastus-lateralis.sha256
  files: ["*"]

flexemg:
  title: FlexEMG forearm grid (Moin et al., ISCAS 2018)
  subjects: [001-Session1, 001-Session2, 002-Session1, 002-Session2, 003-Session1, 003-Session2]
  confirmation: [001-Session3, 002-Session3, 003-Session3] # The same people, on a third day.
  person: '\d+'
  studies: {channels: substitute}
  mains: 60
  loader: study.datasets.flexemg:load
  address: https://raw.githubusercontent.com/a-moin/flexemg/8ce40c5341f7099ea4e6d5db220752cdfaf9c74a/{path}
  checksums: checksums/flexemg.sha256
  files: ["data/{subject}*"]

rojas-martinez:
  title: High-density EMG of the upper limb (Rojas-Martinez et al. 2020, doi:10.1038/s41597-020-00717-6)
  subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12]
  studies: {channels: original}
  loader: study.datasets.rojas_martinez:load
  files: [nchannels.txt, "s{subject}/biceps/s{subject}_f30_bb.bin", "s{subject}/triceps/s{subject}_e30_tb.bin"]

ninapro-db1:
  title: Ninapro database 1 (Atzori et al. 2014, doi:10.1038/sdata.2014.53)
  subjects: [1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 23, 24, 25, 26, 27]
  confirmation: [11, 12, 13, 14, 15, 16, 17, 18, 19, 20, 21, 22, 25, 26, 27]
  studies: {synergies: original}
  original_if: {synergies: {exercise: 2}} # The paper used the wrist exercise alone.
  loader: study.datasets.ninapro:load
  archive: https://ninapro.hevs.ch/files/DB1/Preprocessed/s{subject}.zip
  checksums: checksums/ninapro-db1.sha256
  files: ["S{subject}_A1_E{exercise}.mat"]
