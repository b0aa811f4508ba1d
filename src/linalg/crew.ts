/** Other threads or machines, which all hold the same data. A job's report depends on that data and the job alone. */
export interface Crew<Job, Report> {
  /** How many jobs to hand over ahead of their turn, so that no one is idle. It may change. */
  readonly appetite: number;
  run(job: Job): Promise<Report>;
  /** Abandons the jobs that are not done, whose promises need not settle. It never throws. */
  dismiss(): void;
}
