# snakemake --profile workflow/profiles/slurm --configfile config/paper.yaml
# Add your site's account and partition: --default-resources slurm_account=NAME slurm_partition=NAME
executor: slurm
jobs: 100
cores: 4 # Of one group; its jobs take turns on them.
latency-wait: 60
max-jobs-per-timespan: 10/1s
# Most jobs take a second or two, which is less than Slurm needs to start one, so they go in groups.
groups:
  synthetic_masks: masks
  emg_masks: masks
  clip_masks: masks
  complete_synthetic: completion
  complete_emg: completion
  sweep_rank: completion
  fill_clips: gaps
  classify_filled: gaps
  detect_noise: channels
  detect_faults: channels
  detect_untouched: channels
  rebuild: channels
  classify: gestures
  decompose: synergies
  figure: figures
group-components:
  masks: 40
  completion: 20
  gaps: 20
  channels: 20
  gestures: 20
  synergies: 40
  figures: 40
