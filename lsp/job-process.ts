/** The process that `JobRunner` starts. It answers each job, and ends with its parent. */
import { runJob, type Job } from './jobs.js';

process.on('message', (job: Job) => void runJob(job).then((findings) => process.send!(findings)));
process.on('disconnect', () => process.exit());
