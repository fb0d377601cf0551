"""The gestures study: classification from Tucker features of wavelet maps, in air and in water.

It reruns Xue, Sun, Duan, Caiafa and Solé-Casals (2022), doi:10.1016/j.patrec.2022.11.021, which is "the paper" here.
"""
