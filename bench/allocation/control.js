// Allocates one small object an operation, to show that the measurement can see it.
export const workloads = {
  control: {
    create: () => ({ latest: {} }),
    open: (holder) => (random) => void (holder.latest = { random }),
  },
};
