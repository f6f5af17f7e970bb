/** An estimate, with no more digits than it deserves. */
export function roughTime(seconds: number): string {
  if (seconds < 90)
    return `${seconds < 20 ? Math.max(1, Math.round(seconds)) : 5 * Math.round(seconds / 5)} s`;
  return seconds < 5400 ? `${Math.round(seconds / 60)} min` : `${Math.round(seconds / 3600)} h`;
}
